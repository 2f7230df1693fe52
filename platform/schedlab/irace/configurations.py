"""irace's table of initial configurations: a line of names, then a line for each configuration."""

import math
from pathlib import Path
from typing import Any

from schedlab.irace.lines import content_lines, words
from schedlab.messages import warn
from schedlab.spec.axis import Axis
from schedlab.spec.space import Space
from schedlab_instances.model.errors import InputError, located, suggest

_ABSENT = ("NA", "<NA>")
_OWN_COLUMNS = (".ID.", ".PARENT.", ".RANK.", ".WEIGHT.", ".ALIVE.")  # in tables that irace printed


def read_configurations(path: Path, space: Space) -> list[dict[str, Any]]:
    """The active parameters of each configuration that is allowed."""
    lines = content_lines(path)
    if not lines:
        return []
    with located(lines[0][0]):
        header = words(lines[0][1])
        for name in header:
            if name not in space.names and name not in _OWN_COLUMNS:
                raise InputError(f"the parameter file has no '{name}'; {suggest(name, space.names)}")
            if header.count(name) > 1:
                raise InputError(f"'{name}' heads two columns")
    rows = []
    for place, line in lines[1:]:
        with located(place):
            rows.append(words(line))
    is_numbered = all(len(row) == len(header) + 1 for row in rows)  # R prints a name before each row
    configurations = []
    for (place, _), row in zip(lines[1:], rows, strict=True):
        with located(place):
            if len(row) != len(header) + is_numbered:
                raise InputError(f"has {len(row)} values for {len(header)} columns; write NA for an inactive parameter")
            params = _configuration(dict(zip(header, row[is_numbered:], strict=True)), space)
        if rule := space.broken_rule(params):
            warn(f"{place}: is left out, as it is forbidden by: {rule}")
        else:
            configurations.append(space.active(params))
    return configurations


def _configuration(cells: dict[str, str], space: Space) -> dict[str, Any]:
    params = dict(space.defaults)
    indices = {axis.parameter: index for index, axis in enumerate(space.axes)}
    for name in space.names:  # parents come first
        if not space.is_active(name, params):
            continue
        axis, text = space.axis_at(indices[name], params), cells.get(name, "NA")
        if axis is None:
            raise InputError(f"the range of {name} is empty here")
        if len(axis.values) == 1 and text in _ABSENT:
            continue  # a fixed parameter need not be stated
        if text in _ABSENT and text not in axis.values:
            raise InputError(f"{name} is active here, so it needs a value")
        params[name] = _listed_value(axis, text) if axis.is_listed else _number(axis, text)
    return params


def _listed_value(axis: Axis, text: str) -> Any:
    if text in axis.values:
        return text
    for value in axis.values:
        if _as_number(str(value)) == _as_number(text):
            return value
    raise InputError(f"{axis.parameter} cannot be '{text}'; {suggest(text, map(str, axis.values))}")


def _number(axis: Axis, text: str) -> float:
    number, (low, high) = _as_number(text), axis.values
    if not low <= number <= high or (axis.kind == "integer" and number != int(number)):
        noun = "a whole number" if axis.kind == "integer" else "a number"
        raise InputError(f"{axis.parameter} must be {noun} from {low} to {high}, not '{text}'")
    return int(number) if axis.kind == "integer" else number


def _as_number(text: str) -> float:
    for parse in (int, float):
        try:
            return parse(text)
        except ValueError:
            continue
    return math.nan
