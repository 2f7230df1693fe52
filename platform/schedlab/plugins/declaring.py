"""How a user's solver declares its parameters."""

from collections.abc import Callable
from typing import Any, TypeVar

from schedlab_instances.model.errors import InputError
from schedlab_instances.model.parameters import Kind, Parameter

Function = TypeVar("Function", bound=Callable[..., Any])
DECLARED = "schedlab_parameters"
_KINDS: dict[type, Kind] = {bool: "flag", int: "integer", float: "real", str: "text", list: "reals", tuple: "reals"}


def parameters(*declared: Parameter) -> Callable[[Function], Function]:
    """Declare a solver function's parameters with their ranges, so that bad values are refused before a sweep."""

    def declare(function: Function) -> Function:
        setattr(function, DECLARED, declared)
        return function

    return declare


def parameter_like(name: str, value: Any) -> Parameter:
    """A parameter whose kind follows from its default."""
    if type(value) not in _KINDS:
        raise InputError(f"parameter '{name}' needs a default that is a number, text, true or false, not {value!r}")
    return Parameter(name, _KINDS[type(value)], value)
