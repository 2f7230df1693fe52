"""The arrays of a native JSON file, checked against their declarations. Errors name the entry, as in due[3]."""

import json
import re
from fractions import Fraction
from typing import Any

from schedlab_instances.files.numbers import Exact, exact, require_few_decimals
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.model.fields import Field, Mix, Spans
from schedlab_instances.model.limits import MAX_MAGNITUDE

_RATIO = re.compile(r"-?[0-9]{1,18}/[1-9][0-9]{0,17}")


def exact_or_refusal(text: str) -> Exact | InputError:
    """A number beyond the limits is refused only where it counts, and then with its place."""
    try:
        return exact(text)
    except InputError as error:
        return error


def sizes_of(value: Any, axes: str, name: str = "processing") -> dict[str, int]:
    """The length of each axis, going by the first list along it."""
    sizes = {"m": 1}
    for axis in axes:
        if not isinstance(value, list) or not value:
            raise InputError(f"{name} must be a non-empty list{' of lists' * (len(axes) - 1)} of numbers")
        sizes[axis], value = len(value), value[0]
    return sizes


def read_array(value: Any, name: str, field: Field, sizes: dict[str, int]) -> Any:
    """`value` with every number exact and within its limits. `sizes` holds the lengths of the axes m and n."""
    if isinstance(field, Mix):
        if not isinstance(value, dict):
            raise InputError(f'{name} must give each term its weight, as in {{"{field.terms[0]}": 1}}')
        return {term: _number(weight, f"{name}.{term}", field) for term, weight in value.items()}
    if isinstance(field, Spans):
        return _numbers(value, [sizes["m"], None, 2], name, Field("moment"))
    if not set(field.shape) <= sizes.keys():
        sizes = sizes_of(value, field.shape, name) | sizes
    return _numbers(value, [sizes[axis] for axis in field.shape], name, field)


def _numbers(value: Any, shape: list[int | None], place: str, field: Field, row: int | None = None) -> list[Any]:
    """None in `shape` allows any length. `row` is the place of this list in the one above it."""
    if not isinstance(value, list):
        raise InputError(f"{place} is not a list" + (f", but {shape[0]} entries are needed" if shape[0] else ""))
    if shape[0] not in (None, len(value)):
        raise InputError(f"{place} has {len(value)} entries, but {shape[0]} entries are needed")
    for index, item in enumerate(value):
        if len(shape) > 1:
            _numbers(item, shape[1:], f"{place}[{index}]", field, index)
        elif type(item) is not int or not 0 <= item <= MAX_MAGNITUDE:
            try:
                value[index] = _number(item, f"{place}[{index}]", field)
            except InputError:
                if index != row or not field.shape.endswith("nn"):
                    raise
                value[index] = 0  # no job follows itself, so the diagonal may hold anything
    return value


def _number(item: Any, place: str, field: Field) -> Exact | None:
    if item is None and field.nullable:
        return None
    with located(place):
        if isinstance(item, InputError):
            raise item
        is_ratio = isinstance(item, str) and _RATIO.fullmatch(item)
        if type(item) not in (int, Fraction) and not is_ratio:
            raise InputError(f"{json.dumps(item, default=str)[:40]} is not a number")
        number: Exact = Fraction(item) if is_ratio else item
        if not -MAX_MAGNITUDE <= number <= MAX_MAGNITUDE:
            raise InputError(f"the number is beyond the limit of {MAX_MAGNITUDE:.0e}")
        if number < 0 and not field.signed:
            raise InputError(f"{float(number):.12g} is negative")
        return number if is_ratio or field.is_real else require_few_decimals(number)
