"""A hash of a function that has no file: of its code and of all that it refers to, but not of where it was typed."""

import dis
import hashlib
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_PLAIN = (type(None), bool, int, float, complex, str, bytes, range, type(Ellipsis))
# Python and libraries keep these in a class for their own ends.
_BOOKKEEPING = {"__dict__", "__weakref__", "__module__", "__firstlineno__", "__slotnames__", "_abc_impl"}


class Fingerprint:
    def __init__(self) -> None:
        self.modules: set[str] = set()  # whose contents were taken by name alone
        self._under_way: list[int] = []
        self._known: dict[int, tuple[Any, str]] = {}  # which keeps the value alive, and so its id its own

    def of(self, value: Any) -> str:
        if type(value) in _PLAIN:
            return hashlib.sha256(value).hexdigest() if isinstance(value, bytes) else repr(value)
        if id(value) in self._under_way:
            return "itself"
        if id(value) not in self._known:
            self._under_way.append(id(value))
            parts = [type(value).__name__, *map(self.of, self._parts(value))]
            self._under_way.pop()
            text = repr(sorted(parts) if isinstance(value, set | frozenset) else parts)
            self._known[id(value)] = value, hashlib.sha256(text.encode()).hexdigest()[:24]
        return self._known[id(value)][1]

    def _parts(self, value: Any) -> list[Any]:
        if isinstance(value, ModuleType):
            self.modules.add(value.__name__)
            return [value.__name__]
        if is_importable(value):
            self.modules.add(value.__module__)
            return [value.__module__, value.__qualname__]
        if isinstance(value, FunctionType):
            names = sorted(set(_names_in(value.__code__, "LOAD_GLOBAL", "LOAD_NAME")))
            self.modules.update(_names_in(value.__code__, "IMPORT_NAME"))
            used = {name: value.__globals__[name] for name in names if name in value.__globals__}
            return [value.__code__, value.__defaults__, value.__kwdefaults__, captured(value), used, vars(value)]
        if isinstance(value, CodeType):
            return [value.co_code, value.co_consts, value.co_names, value.co_varnames, value.co_argcount]
        if isinstance(value, type):
            own = {name: member for name, member in vars(value).items() if name not in _BOOKKEEPING}
            return [value.__name__, value.__bases__, dict(sorted(own.items()))]
        if isinstance(value, Mapping):
            return list(value.items())
        if isinstance(value, list | tuple | set | frozenset):
            return list(value)
        if isinstance(value, np.ndarray):
            return [str(value.dtype), value.shape, value.tolist() if value.dtype.hasobject else value.tobytes()]
        return _state_of(value)


def is_importable(value: Any) -> bool:
    """Whether another process finds it by its name."""
    module, name = getattr(value, "__module__", None), getattr(value, "__qualname__", None)
    if not isinstance(module, str) or not isinstance(name, str) or module == "__main__":
        return False
    found: Any = sys.modules.get(module)
    for part in name.split("."):
        found = getattr(found, part, None)
    return found is value


def captured(function: FunctionType) -> list[Any]:
    values = []
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # not yet assigned
            values.append(cell.cell_contents)
    return values


def _names_in(code: CodeType, *operations: str) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname in operations)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names_in(inner, *operations)


def _state_of(value: Any) -> list[Any]:
    if isinstance(value, property):
        return [value.fget]
    # numba's functions, cached ones and static methods; the first would pickle with an identifier that is new each time
    for attribute in ("py_func", "__wrapped__"):
        if callable(inner := getattr(value, attribute, None)):
            return [inner]
    with suppress(Exception):
        reduced = value.__reduce_ex__(4)
        return [list(part) if isinstance(part, Iterator) else part for part in reduced]
    return []
