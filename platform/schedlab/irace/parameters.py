"""irace's parameter file, with its `[forbidden]` and `[global]` parts, and the older separate forbidden file."""

import re
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from pathlib import Path
from typing import Any

from schedlab.irace.lines import content_lines
from schedlab.irace.parameter_lines import ParameterLine, parse_parameter
from schedlab.spec.conditions import R_PREFIX, RCondition
from schedlab.spec.dimensions import axes_of
from schedlab.spec.keys.space import Dimension, Sample
from schedlab.spec.space import Space
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.model.parameters import Parameter

_USUAL_DIGITS, _MOST_DIGITS = 4, 15
_LEAST_STEPS = 100  # into which irace's usual digits must divide a range, or else it gets more
_PROBES = 64  # points at which the expressions are tried, so that a faulty one shows before any run


@dataclass(frozen=True)
class ParameterFile:
    switches: dict[str, str]
    dimensions: dict[str, dict[str, Any]]  # as in a spec's `space`
    forbidden: list[str]
    space: Space
    notes: list[str]


def read_parameters(path: Path, forbidden_file: Path | None = None, digits: int | None = None) -> ParameterFile:
    """`digits` is the scenario's, which older versions of irace took from there."""
    sections = _sections(path)
    for place, text in sections["global"]:
        with located(place):
            digits = _digits(text)
    lines = _parameter_lines(sections["parameters"])
    if not lines:
        raise InputError(f"{path}: names no parameter")
    names, notes = [line.name for line in lines.values()], []
    for place, line in lines.items():
        with located(place):
            notes += _settle_range(line, digits)
            _check(line, names)
    forbidden = []
    for place, text in _whole_expressions(
        sections["forbidden"] + (content_lines(forbidden_file) if forbidden_file else [])
    ):
        with located(place):
            forbidden.append(f"{R_PREFIX} {RCondition(text, names).text}")
    dimensions = {line.name: line.keys for line in lines.values()}
    with located(path):
        declared = [_declared(line) for line in lines.values()]
        space = Space({name: Dimension(**keys) for name, keys in dimensions.items()}, forbidden, declared, {})
        space.sample(Sample(count=_PROBES, method="random"))
    return ParameterFile({line.name: line.switch for line in lines.values()}, dimensions, forbidden, space, notes)


def _sections(path: Path) -> dict[str, list[tuple[str, str]]]:
    sections: dict[str, list[tuple[str, str]]] = {"parameters": [], "forbidden": [], "global": []}
    current = "parameters"
    for place, line in content_lines(path):
        if line in ("[forbidden]", "[global]"):
            current = line[1:-1]
        elif line.startswith("["):
            raise InputError(f"{place}: '{line}' is no heading; choose from: [forbidden], [global]")
        else:
            sections[current].append((place, line))
    return sections


def _digits(line: str) -> int:
    match = re.fullmatch(r"digits\s*(?:=|<-)\s*(\d+)L?", line)
    if match is None or int(match[1]) > _MOST_DIGITS:
        raise InputError(f"[global] takes only digits = N, with N up to {_MOST_DIGITS}, not '{line}'")
    return int(match[1])


def _parameter_lines(texts: list[tuple[str, str]]) -> dict[str, ParameterLine]:
    lines: dict[str, ParameterLine] = {}
    for place, text in texts:
        with located(place):
            line = parse_parameter(text)
            if any(line.name == other.name for other in lines.values()):
                raise InputError(f"there is already a parameter '{line.name}'")
        lines[place] = line
    return lines


def _whole_expressions(lines: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """As in R, an expression goes on in the next line while a bracket is open or an operator lacks its right side."""
    joined: list[tuple[str, str]] = []
    for place, line in lines:
        before = re.sub(r"\"[^\"]*\"|'[^']*'", "x", joined[-1][1]) if joined else "x"
        if before.count("(") > before.count(")") or before[-1] in "&|,+-*/<>=%!":
            joined[-1] = (joined[-1][0], f"{joined[-1][1]} {line}")
        else:
            joined.append((place, line))
    return joined


def _settle_range(line: ParameterLine, digits: int | None) -> list[str]:
    """Give a real range its digits, and make a range of one number a fixed value. Returns what to tell the user."""
    keys = line.keys
    kind = "real" if "real" in keys else "integer"
    ends = keys.get(kind)
    numbers = [Decimal(repr(end)) for end in ends or () if not isinstance(end, str)]
    if len(numbers) == 2 and numbers[0] == numbers[1]:
        keys["choice"] = keys.pop(kind)[:1]
        keys.pop("log", None)
    if ends is None or "real" not in keys:
        return []
    step = Decimal(1).scaleb(-(_USUAL_DIGITS if digits is None else digits))
    fits = all((number / step) == (number / step).to_integral_value() for number in numbers)
    is_narrow = len(numbers) == 2 and 0 < numbers[1] - numbers[0] < _LEAST_STEPS * step
    if digits is None and (is_narrow or not fits):
        return [f"{line.name} gets more than irace's {_USUAL_DIGITS} digits, which are too few for its range"]
    keys["digits"] = _USUAL_DIGITS if digits is None else digits
    if fits:
        return []
    for side, inwards in enumerate((ROUND_CEILING, ROUND_FLOOR)):
        if not isinstance(ends[side], str):
            ends[side] = float((Decimal(repr(ends[side])) / step).to_integral_value(inwards) * step)
    if len(numbers) == 2 and numbers[0] < numbers[1] and ends[0] >= ends[1]:
        raise InputError(f"digits = {digits} is too few for the range of {line.name}")
    return [f"with digits = {digits}, the range of {line.name} is {ends[0]} to {ends[1]}"]


def _check(line: ParameterLine, names: list[str]) -> None:
    """What a space would refuse, found here so that the message can name the line."""
    dimension = Dimension(**line.keys)
    for text in (dimension.when, *(dimension.real or dimension.integer or ())):
        if isinstance(text, str):
            RCondition(text, names)
    axes_of(line.name, dimension, [_declared(line)], rounds_to_range=True)


def _declared(line: ParameterLine) -> Parameter:
    typical = Dimension(**line.keys).typical
    return Parameter(line.name, "text" if isinstance(typical, str) else "real", typical)
