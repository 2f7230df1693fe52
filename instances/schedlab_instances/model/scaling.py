"""Exact conversion between the decimal numbers of a file and the whole ticks of an instance."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from schedlab_instances.model.errors import InputError
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.limits import MAX_DECIMALS
from schedlab_instances.model.named_instance import NamedInstance, Units


def build_exactly(kind: type[Instance], values: Mapping[str, Any]) -> tuple[Instance, Units]:
    """An instance from nested lists of ints and Fractions, scaled so that nothing is rounded."""
    fields = kind.fields()
    arrays = {name: np.asarray(numbers) for name, numbers in values.items()}
    time_scale = _scale("times", (arrays[name] for name in arrays if fields[name].is_time))
    weight_scale = _scale("weights", (arrays[name] for name in arrays if fields[name].role == "weight"))
    factors = _factors(time_scale, weight_scale)
    scaled = {}
    for name, array in arrays.items():
        factor = factors[fields[name].role]
        # Floats hold every whole number within the limits exactly, and cannot wrap around beyond them.
        scaled[name] = (array.astype(object) * factor if factor != 1 else array).astype(float)
    for name, field in fields.items():
        if name not in scaled and field.default:
            scaled[name] = np.full(arrays["processing"].shape[-1], field.default * factors[field.role], float)
    counts_money = any(field.role == "money" for field in fields.values())
    units = Units(time_scale, weight_scale, 1 if counts_money else time_scale * weight_scale)
    return kind(**{name: _whole_if_possible(array) for name, array in scaled.items()}), units


def in_file_units(named: NamedInstance) -> dict[str, NDArray[Any]]:
    """The instance's arrays as the user wrote them."""
    factors = _factors(named.units.time_scale, named.units.weight_scale)
    arrays = {}
    for name, array in named.instance.arrays().items():
        role = named.instance.fields()[name].role
        if factors[role] != 1:
            array = np.round(array * named.units.time_scale, 12) if role == "rate" else array / int(factors[role])
        arrays[name] = _whole_if_possible(array)
    return arrays


def _factors(time_scale: int, weight_scale: int) -> dict[str, int | Fraction]:
    rate = Fraction(1, time_scale)
    return {"moment": time_scale, "duration": time_scale, "weight": weight_scale, "rate": rate, "money": 1}


def _scale(what: str, arrays: Iterable[NDArray[Any]]) -> int:
    denominators = {number.denominator for array in arrays if array.dtype == object for number in array.flat}
    scale = math.lcm(*denominators)
    if scale > 10**MAX_DECIMALS * 86_400:
        raise InputError(f"the {what} have no common unit; give them at most {MAX_DECIMALS} decimals")
    return scale


def _whole_if_possible(array: NDArray[Any]) -> NDArray[Any]:
    whole = array.dtype.kind == "f" and (abs(array) < 2**62).all() and (array == np.floor(array)).all()
    return array.astype(np.int64) if whole else array
