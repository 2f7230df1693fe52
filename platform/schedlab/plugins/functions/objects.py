"""A function that is handed over as an object: from a notebook or a script, a closure, or a partial."""

import hashlib
import importlib.util
import pickle
import sys
import sysconfig
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from types import FunctionType
from typing import Any, cast

import cloudpickle  # type: ignore[import-untyped]

from schedlab.plugins.bundle import Bundle, listed_files, module_files
from schedlab.plugins.functions.fingerprint import Fingerprint, captured
from schedlab.plugins.functions.modules import make_importable
from schedlab_instances.model.errors import InputError

_OURS = ("schedlab", "schedlab_instances", "schedlab_solvers", "schedlab_dashboards", "__main__")


@dataclass(frozen=True)
class PickledFunction:
    pickled: bytes
    bundle: Bundle  # the modules in the working folder that it uses, and its files
    libraries: tuple[Bundle, ...]  # the user's modules elsewhere
    version: str
    identity: str | None  # the values that it was made with, which are parameters in all but name

    @classmethod
    def of(cls, function: Callable[..., Any], folder: Path, files: Iterable[str] = ()) -> "PickledFunction":
        fingerprint = Fingerprint()
        try:
            pickled, code = cloudpickle.dumps(function), fingerprint.of(function)
        except Exception as error:
            raise InputError(
                f"{name_of(function)} cannot be sent to the workers: {error}; "
                "let the function make that object itself, or put it in a module"
            ) from None
        by_folder = _users_modules(fingerprint.modules)
        bundle = Bundle.of(folder, by_folder.pop(folder, []) + listed_files(folder, files))
        libraries = tuple(Bundle.of(*entry) for entry in by_folder.items())
        version = hashlib.sha256(" ".join([code, *(one.digest for one in (bundle, *libraries))]).encode())
        made_with = _made_with(function)
        identity = fingerprint.of(made_with) if made_with else None
        return cls(pickled, bundle, libraries, version.hexdigest()[:12], identity)

    def load(self, folder: Path) -> Callable[..., Any]:
        for bundle in (*self.libraries, self.bundle):
            make_importable(bundle)
        return cast(Callable[..., Any], pickle.loads(self.pickled))


@dataclass(frozen=True)
class LiveFunction:
    """For a run in the caller's own process, where the function needs to be neither sent nor stored."""

    function: Callable[..., Any]
    bundle: Bundle
    version: str = "live"
    identity: None = None

    def load(self, folder: Path) -> Callable[..., Any]:
        return self.function


def name_of(function: Callable[..., Any]) -> str:
    named = function.func if isinstance(function, partial) else function
    return str(getattr(named, "__name__", type(named).__name__)).strip("<>")


def _made_with(function: Callable[..., Any]) -> list[Any]:
    if isinstance(function, partial):
        return [function.args, function.keywords, _made_with(function.func)]
    if isinstance(function, FunctionType):
        is_nameless = function.__name__ == "<lambda>"
        return [function] if is_nameless else captured(function)
    return [] if hasattr(function, "py_func") else [function]  # a method or a callable object holds its settings


def _users_modules(names: Iterable[str]) -> dict[Path, list[Path]]:
    """The code of those modules that are not installed, by the folder that they are imported from."""
    installed = [Path(sysconfig.get_path(kind)).resolve() for kind in ("stdlib", "purelib", "platlib")]
    by_folder: dict[Path, list[Path]] = {}
    for top in sorted({name.partition(".")[0] for name in names} - {*_OURS, *sys.stdlib_module_names}):
        with suppress(ValueError, ImportError):
            found = importlib.util.find_spec(top)
            place = found and next(iter(found.submodule_search_locations or ()), found.origin)
            folder = Path(place).parent.resolve() if place else None
            if folder and folder not in installed and not {"site-packages", "dist-packages"} & set(folder.parts):
                by_folder.setdefault(folder, []).extend(module_files(folder, top, follow_imports=True))
    return by_folder
