"""Hashes of source code: the version stored with a run, and the key of the compilation cache."""

import hashlib
import re
from functools import cache
from pathlib import Path
from typing import Any

from schedlab_solvers.solver import Solver

_PACKAGE = Path(__file__).parent
_IMPORT = re.compile(rb"^\s*from (schedlab_solvers[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
# These declare solvers and cannot change what a search finds.
_DECLARATIONS = {f"schedlab_solvers.{name}" for name in ("solver", "versions", "compilation", "child")}


def code_version(solver: Solver[Any]) -> str:
    return solver.version or source_hash(solver.solve.__module__)


@cache
def source_hash(module: str) -> str:
    """A hash of a module of this package and of all that it imports from here, however indirectly."""
    reached = {module}
    pending = [module]
    while pending:
        found = _imports(pending.pop()) - reached - _DECLARATIONS
        reached |= found
        pending.extend(found)
    return hashlib.sha256(b"".join(_source(name) for name in sorted(reached))).hexdigest()[:12]


@cache
def _source(module: str) -> bytes:
    path = _PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py")
    return path.read_bytes().replace(b"\r\n", b"\n") if "." in module and path.is_file() else b""


def _imports(module: str) -> set[str]:
    candidates = set()
    for origin, names in _IMPORT.findall(_source(module)):
        candidates.add(origin.decode())
        candidates.update(f"{origin.decode()}.{name.decode()}" for name in re.findall(rb"\w+", names))
    return {name for name in candidates if _source(name)}
