"""A function named as `module:function`, beside the spec or installed."""

import importlib
import importlib.util
import inspect
import sys
from collections.abc import Callable, Iterable
from contextlib import chdir, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any, cast

from schedlab.plugins.bundle import CODE_SUFFIXES, Bundle, listed_files, module_files
from schedlab.plugins.functions.describing import describe
from schedlab_instances.model.errors import InputError, suggest

_imported_from: dict[str, str] = {}  # top-level module -> its folder and the hash of its code


@dataclass(frozen=True)
class ModuleFunction:
    target: str
    bundle: Bundle
    identity: None = None

    @classmethod
    def find(cls, target: str, folder: Path, files: Iterable[str] = ()) -> "ModuleFunction":
        module = target.partition(":")[0]
        if ":" not in target or not all(part.isidentifier() for part in module.split(".")):
            raise InputError(f"'{target}' is not of the form module:function")
        if code := module_files(folder, module, follow_imports=True):
            return cls(target, Bundle.of(folder, code + listed_files(folder, files)))
        return cls.installed(target, f"there is no {module}.py in {folder}, and ")

    @classmethod
    def installed(cls, target: str, context: str = "") -> "ModuleFunction":
        top = target.partition(":")[0].partition(".")[0]
        try:
            found = importlib.util.find_spec(top)
        except ValueError:  # a module that was made in memory
            found = None
        places = [*(found.submodule_search_locations or ()), found.origin] if found else []
        if not places or not places[0]:
            raise InputError(f"'{target}': {context}no module '{top}' is installed")
        folder = Path(places[0]).parent
        return cls(target, Bundle.of(folder, module_files(folder, top, follow_imports=False)))

    @property
    def version(self) -> str:
        return self.bundle.digest

    def load(self, folder: Path) -> Callable[..., Any]:
        """`folder` is the working folder meanwhile, as a module may read its data when it is imported."""
        make_importable(self.bundle)
        module_name, _, attribute = self.target.partition(":")
        try:
            with redirect_stdout(sys.stderr):
                module = _imported_in(module_name, folder)
        except (Exception, SystemExit) as error:
            raise InputError(f"'{self.target}' cannot be imported: {describe(error)}") from None
        return function_in(module, attribute)


def function_in(module: ModuleType, attribute: str) -> Callable[..., Any]:
    function: Any = module
    for name in attribute.split("."):
        function = getattr(function, name, None)
    if not callable(function):
        functions = [name for name, value in vars(module).items() if inspect.isfunction(value)]
        place = getattr(module, "__file__", module.__name__)
        raise InputError(f"{place} has no function '{attribute}'; {suggest(attribute, functions)}")
    return cast(Callable[..., Any], function)


def make_importable(bundle: Bundle) -> None:
    """Put the bundle first on the path, and forget modules of its names that were edited or are namesakes."""
    folder = str(bundle.folder())
    sources = {top: f"{folder} {digest}" for top, digest in _top_level_code(bundle).items()}
    if any(_imported_from.get(top, source) != source for top, source in sources.items()):
        for name in loaded_modules(bundle):  # all of them, as one may hold on to the other
            del sys.modules[name]
    _imported_from.update(sources)
    sys.path[:] = [folder, *(entry for entry in sys.path if entry != folder)]
    importlib.invalidate_caches()


def loaded_modules(bundle: Bundle) -> dict[str, ModuleType]:
    tops = _top_level_code(bundle)
    return {name: module for name, module in list(sys.modules.items()) if name.partition(".")[0] in tops}


def _top_level_code(bundle: Bundle) -> dict[str, int]:
    """A hash of the code of each top-level module."""
    hashes: dict[str, int] = {}
    for name, content in bundle.contents.items():
        top = Path(name).parts[0].partition(".")[0]
        if name.endswith(CODE_SUFFIXES) and top != "__main__":
            hashes[top] = hash((hashes.get(top, 0), name, content))
    return hashes


def _imported_in(name: str, folder: Path) -> ModuleType:
    try:
        with chdir(folder):
            return importlib.import_module(name)
    except FileNotFoundError:  # its paths may start from the caller's folder
        return importlib.import_module(name)
