"""From an entry of `space` to its axes, checked against what the solver accepts."""

from collections.abc import Sequence
from typing import Any

from schedlab.spec.axis import Axis
from schedlab.spec.keys.space import Dimension
from schedlab_instances.model.errors import InputError, suggest
from schedlab_instances.model.parameters import Parameter, configure

_KINDS = ("real", "integer", "size", "choice", "ordered", "subset")
_PROBES = (0.0, 1.0, 0.37)  # both ends, and a value that is not whole


def axes_of(name: str, dimension: Dimension, parameters: Sequence[Parameter], rounds_to_range: bool) -> list[Axis]:
    def validate(value: Any) -> Any:
        return configure(parameters, {name: value})[name]

    if name not in (known := [parameter.name for parameter in parameters]):
        raise InputError(f"unknown parameter '{name}'; {suggest(name, known)}")
    kinds = [kind for kind in _KINDS if getattr(dimension, kind) is not None]
    if len(kinds) != 1:
        raise InputError(f"give exactly one of: {', '.join(_KINDS)}")
    kind, values = kinds[0], getattr(dimension, kinds[0])
    if dimension.digits is not None and kind not in ("real", "size"):
        raise InputError("only a real range or a size takes digits")
    if kind == "subset":
        return [Axis(name, "member", [item]) for item in sorted(set(validate(values)))]
    if dimension.listed:
        return [Axis(name, kind, [validate(value) for value in values])]
    _check_ends(kind, [end for end in values if not isinstance(end, str)], dimension.log)
    axis = Axis(name, kind, values, dimension.log, dimension.digits, rounds_to_range)
    if not any(isinstance(end, str) for end in values):
        for position in _PROBES:
            validate(axis.decode(position))
    return [axis]


def _check_ends(kind: str, numbers: list[float], log: bool) -> None:
    if (len(numbers) == 2 and not numbers[0] < numbers[1]) or (log and min(numbers, default=1) <= 0):
        raise InputError("the range must rise" + (", and start above 0 on a log scale" if log else ""))
    if kind == "integer" and any(end != int(end) for end in numbers):
        raise InputError("the ends of an integer range must be whole numbers")
