"""How a user's solver declares its parameters."""

from collections.abc import Callable
from typing import Any, TypeVar

from schedlab_instances.model.errors import InputError
from schedlab_instances.model.parameters import Kind, Parameter

Function = TypeVar("Function", bound=Callable[..., Any])
DECLARED = "schedlab_parameters"
_KINDS: dict[type, Kind] = {bool: "flag", int: "integer", float: "real", str: "text", list: "reals", tuple: "reals"}
_LARGEST_EXACT = 2**53  # as a float


def parameters(*declared: Parameter) -> Callable[[Function], Function]:
    """Declare a solver function's parameters with their ranges, so that bad values are refused before a sweep.

    Args:
        *declared: A `Parameter` for each keyword. One that is left out is declared by its default.

    Returns:
        A decorator that marks the function and leaves it as it is.

    Example:
        >>> @schedlab.parameters(schedlab.Parameter("reach", "integer", 5, low=1))
        ... def solve(instance, reach):
        ...     return list(range(instance.n))
    """

    def declare(function: Function) -> Function:
        setattr(function, DECLARED, declared)
        return function

    return declare


def parameter_like(name: str, value: Any) -> Parameter:
    """A parameter whose kind follows from its default."""
    if type(value) not in _KINDS:
        raise InputError(f"parameter '{name}' needs a default that is a number, text, true or false, not {value!r}")
    return _Inferred(name, _KINDS[type(value)], value)


def program_parameter(name: str, value: Any) -> Parameter:
    """Every number is a real one, so that adding 1.5 to a grid of [1, 2] leaves the stored runs valid."""
    kind = parameter_like(name, value).kind
    return _OfProgram(name, "real" if kind == "integer" else kind, value)


class _Inferred(Parameter):
    """No compiled kernel of ours gets its value, so a whole number may have any size, and stays exact."""

    def validate(self, value: Any) -> Any:
        if type(value) is int and (self.kind == "integer" or (self.kind == "real" and abs(value) > _LARGEST_EXACT)):
            return value
        return super().validate(value)


class _OfProgram(_Inferred):
    """On a command line all is text, so its values may be of mixed kinds, as in ["auto", 3]."""

    def validate(self, value: Any) -> Any:
        if self.kind != "reals" and type(value) in (bool, int, float, str):
            return _Inferred(self.name, program_parameter(self.name, value).kind, value).validate(value)
        return super().validate(value)
