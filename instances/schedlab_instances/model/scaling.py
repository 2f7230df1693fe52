"""Exact conversion between the decimal numbers of a file and the whole ticks of an instance."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from schedlab_instances.model.errors import InputError
from schedlab_instances.model.fields import Field, Mix
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.limits import MAX_DECIMALS, NEVER
from schedlab_instances.model.named_instance import NamedInstance, Units


def build_exactly(kind: type[Instance], values: Mapping[str, Any]) -> tuple[Instance, Units]:
    """An instance from nested lists of ints and Fractions, scaled so that nothing is rounded."""
    fields = kind.fields()
    arrays = {name: np.asarray(fields[name].regular(name, held)) for name, held in kind.with_defaults(values).items()}
    time_scale = _scale("times", (arrays[name] for name in arrays if fields[name].is_time))
    weight_scale = _scale("weights", (arrays[name] for name in arrays if fields[name].role == "weight"))
    mix_scale = _scale("objective's weights", (arrays[name] for name in arrays if fields[name].role == "mix"))
    counts_money = any(field.role == "money" for field in fields.values())
    units = Units(time_scale, weight_scale, 1 if counts_money else time_scale * weight_scale * mix_scale)
    scaled = {name: _scaled(array, fields[name], units) for name, array in arrays.items()}
    for name, field in fields.items():
        if name not in scaled and field.default and not field.nullable:
            scaled[name] = _scaled(np.full(arrays["processing"].shape[-1], field.default), field, units)
    return kind(**scaled), units


def rescale_mix(field: Field, weights: Mapping[str, Any], units: Units) -> tuple[NDArray[Any], Units]:
    """Another objective for an instance that is already scaled, and the units that go with it."""
    array = np.asarray(field.regular("objective", weights))
    scale = units.time_scale * units.weight_scale * _scale("objective's weights", [array])
    units = replace(units, objective_scale=scale)
    return _scaled(array, field, units), units


def in_file_units(named: NamedInstance) -> dict[str, NDArray[Any]]:
    """The instance's arrays as the user wrote them."""
    arrays = {}
    for name, array in named.instance.arrays().items():
        field = named.instance.fields()[name]
        factor = _factor(field, named.units)
        if field.role == "rate" and factor != 1:
            array = np.round(array * named.units.time_scale, 12)
        elif np.any(factor != 1):
            array = np.where(array == NEVER, NEVER, array / factor)
        arrays[name] = _whole_if_possible(array)
    return arrays


def as_written(named: NamedInstance) -> dict[str, Any]:
    """The arrays in plain lists that lose nothing. A number with no short decimal form is text, as in 4/3."""
    written = {}
    for name, array in in_file_units(named).items():
        field = named.instance.fields()[name]
        factor = _factor(field, named.units)
        if not field.is_real and np.any(10**MAX_DECIMALS % factor):
            array = np.frompyfunc(_decimal_or_ratio, 2, 1)(named.instance.arrays()[name], factor)
        written[name] = field.plain(array)
    return written


def _decimal_or_ratio(ticks: int, factor: int) -> int | float | str:
    number = Fraction(ticks, 1 if ticks == NEVER else factor)
    if number.denominator == 1:
        return number.numerator
    return str(number) if 10**MAX_DECIMALS % number.denominator else float(number)


def _factor(field: Field, units: Units) -> Any:
    """What a file's numbers are multiplied by."""
    if isinstance(field, Mix):
        unweighted = units.objective_scale // units.time_scale
        return np.array([unweighted // (units.weight_scale if term in field.weighted else 1) for term in field.terms])
    if field.is_time:
        return units.time_scale
    return {"weight": units.weight_scale, "rate": Fraction(1, units.time_scale)}.get(field.role, 1)


def _scaled(array: NDArray[Any], field: Field, units: Units) -> NDArray[Any]:
    factor = _factor(field, units)
    if array.dtype.kind == "i" and np.all(factor == 1):
        return array
    missing = np.equal(array, None) if field.nullable else False  # type: ignore[call-overload]
    exact = np.where(missing, 0, array.astype(object)) * factor
    # Floats hold every whole number within the limits exactly, and cannot wrap around beyond them.
    return _whole_if_possible(np.where(missing, NEVER, exact.astype(float)))


def _scale(what: str, arrays: Iterable[NDArray[Any]]) -> int:
    numbers = (number for array in arrays if array.dtype == object for number in array.flat)
    denominators = {number.denominator for number in numbers if number is not None}
    scale = math.lcm(*denominators)
    if scale > 10**MAX_DECIMALS * 86_400:
        raise InputError(f"the {what} have no common unit; give them at most {MAX_DECIMALS} decimals")
    return scale


def _whole_if_possible(array: NDArray[Any]) -> NDArray[Any]:
    whole = array.dtype.kind == "f" and (abs(array) < 2**62).all() and (array == np.floor(array)).all()
    return array.astype(np.int64) if whole else array
