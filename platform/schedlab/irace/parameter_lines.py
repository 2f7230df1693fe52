"""One line of a parameter file: `name "switch" type (domain) | condition`."""

import math
import re
from typing import Any, NamedTuple

from schedlab.spec.conditions import R_PREFIX
from schedlab.spec.r_language.evaluation import checked_names, evaluate
from schedlab.spec.r_language.syntax import Name, parse_expression, parts
from schedlab.spec.r_language.tokens import STRING
from schedlab_instances.model.errors import InputError

_KINDS = {"c": "choice", "o": "ordered", "i": "integer", "r": "real"}
_NAME = re.compile(r"[\w.]+(?=[\s\"'])")
_SWITCH = re.compile(STRING)
_TYPE = re.compile(r"([a-z])(\s*,\s*log)?(?=[\s(])")
_DOMAIN_PIECE = re.compile(rf"{STRING}|[(),]|[^(),\"']+")


class ParameterLine(NamedTuple):
    name: str
    switch: str
    keys: dict[str, Any]  # of its entry in a spec's `space`


def parse_parameter(line: str) -> ParameterLine:
    name, rest = _take(_NAME, line, "a name of letters, digits, dots and underscores, and then a switch")
    switch, rest = _take(_SWITCH, rest, f'the switch of {name[0]} in straight quotes, such as "--{name[0]} "')
    letter, rest = _take(_TYPE, rest, "a type (c, o, i, r, i,log or r,log)")
    if letter[1] not in _KINDS or (letter[2] and letter[1] in "co"):
        raise InputError(f"'{letter[0]}' is no type; choose from: c, o, i, r, i,log, r,log")
    items, rest = _domain(rest)
    kind = _KINDS[letter[1]]
    keys: dict[str, Any] = {kind: _values(items) if letter[1] in "co" else _ends(items, kind)}
    if letter[2]:
        keys["log"] = True
    if rest:
        if not rest.startswith("|") or not rest[1:].strip():
            raise InputError(f"expected | and a condition after the domain, but found '{rest}'")
        keys["when"] = f"{R_PREFIX} {rest[1:].strip()}"
    return ParameterLine(name[0], switch[0][1:-1], keys)


def _take(pattern: re.Pattern[str], text: str, wanted: str) -> tuple[re.Match[str], str]:
    if (match := pattern.match(text)) is None:
        raise InputError(f"expected {wanted}, but found " + (f"'{text[:40]}'" if text else "the end of the line"))
    return match, text[match.end() :].lstrip()


def _domain(text: str) -> tuple[list[str], str]:
    """The items between the brackets, and what follows them."""
    if not text.startswith("("):
        raise InputError(f"expected a domain in brackets, such as (1, 10), but found '{text[:40]}'")
    items, depth, position = [""], 1, 1
    while piece := _DOMAIN_PIECE.match(text, position):
        depth, position = depth + (piece[0] == "(") - (piece[0] == ")"), piece.end()
        if depth == 0:
            return [item.strip() for item in items], text[position:].strip()
        if piece[0] == "," and depth == 1:
            items.append("")
        else:
            items[-1] += piece[0]
    raise InputError("a bracket or a quote in the domain is never closed")


def _unquoted(item: str) -> str:
    if not item:
        raise InputError('the domain has an empty place; write "" for an empty value')
    if item[0] in "\"'" and not re.fullmatch(STRING, item):
        raise InputError(f"a comma is missing in {item}")
    return item[1:-1] if item[0] in "\"'" else item


def _values(items: list[str]) -> list[str]:
    """They stay text, even if they look like numbers, so that the program gets them as they are written."""
    values = [_unquoted(item) for item in items]
    for value in values:
        if values.count(value) > 1:
            raise InputError(f"the domain holds '{value}' twice")
    return values


def _ends(items: list[str], kind: str) -> list[Any]:
    if len(items) != 2:
        raise InputError(f"a range needs two ends, such as (0.5, 2), but this has {len(items)}")
    return [_end(_unquoted(item), kind) for item in items]


def _end(text: str, kind: str) -> int | float | str:
    if re.fullmatch(r"[-+]?\d+", text):
        return int(text)
    tree = parse_expression(text)
    if any(isinstance(part, Name) for part in parts(tree)):
        return f"{R_PREFIX} {text}"
    checked_names(tree, ())
    number = evaluate(tree, {})
    if not isinstance(number, float) or not math.isfinite(number):
        raise InputError(f"the end '{text}' is not a finite number")
    return int(number) if kind == "integer" and number.is_integer() else number
