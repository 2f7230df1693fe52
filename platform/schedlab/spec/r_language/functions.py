"""What R's operators and a few of its functions mean.

Two of R's rules matter to irace's files. NA, the value of an inactive parameter, spreads through everything but
`%in%`, `is.na`, `FALSE & NA` and `TRUE | NA`. And a number that meets text is compared as text.
"""

import math
import operator
from collections.abc import Callable, Iterable
from typing import Any

from schedlab.spec.r_language.syntax import Scalar

Value = Scalar | tuple[Scalar, ...]
_LONGEST_SEQUENCE = 10**5
_TRUTHS = {
    "TRUE": True,
    "true": True,
    "True": True,
    "T": True,
    "FALSE": False,
    "false": False,
    "False": False,
    "F": False,
}


def as_text(value: Scalar) -> str:
    """As R's `as.character`, which picks the shorter of the fixed and the scientific form."""
    if isinstance(value, str):
        return value
    if value is None or isinstance(value, bool):
        return "NA" if value is None else str(value).upper()
    mantissa, _, exponent = f"{value:.14e}".partition("e")
    scientific = f"{mantissa.rstrip('0').rstrip('.')}e{exponent}"
    return min(f"{value:.15g}", scientific, key=len)


def truth(value: Scalar) -> bool | None:
    if isinstance(value, str):
        raise TypeError(f"the text '{value}' is neither true nor false; compare it with ==")
    return None if value is None else bool(value)


def _number(value: Scalar) -> float:
    if isinstance(value, str):
        raise TypeError(f"'{value}' is text, as all categorical and ordinal values are; use as.numeric() on it")
    return math.nan if value is None else float(value)


def _items(*values: Value) -> tuple[Scalar, ...]:
    return tuple(item for value in values for item in (value if isinstance(value, tuple) else (value,)))


def _each(function: Callable[..., Scalar]) -> Callable[..., Value]:
    """The function on scalars, applied to vectors item by item; shorter vectors repeat."""

    def apply(*values: Value) -> Value:
        if tuple not in map(type, values):
            return function(*values)
        vectors = [_items(value) for value in values]
        length = max(map(len, vectors)) if all(vectors) else 0
        return tuple(function(*(vector[place % len(vector)] for vector in vectors)) for place in range(length))

    return apply


def _numeric(function: Callable[..., float]) -> Callable[..., Scalar]:
    def apply(*values: Scalar) -> Scalar:
        numbers = [_number(value) for value in values]
        try:
            result = math.nan if None in values else float(function(*numbers))
        except (ValueError, ArithmeticError):
            return None
        return None if math.isnan(result) else result

    return apply


def _comparison(compare: Callable[[Any, Any], bool]) -> Callable[..., Value]:
    def apply(left: Scalar, right: Scalar) -> Scalar:
        if left is None or right is None:
            return None
        if isinstance(left, str) or isinstance(right, str):
            return compare(_in_dictionary_order(as_text(left)), _in_dictionary_order(as_text(right)))
        return compare(left, right)

    return _each(apply)


def _in_dictionary_order(text: str) -> tuple[str, str]:
    return text.lower(), text.swapcase()


def _decided_by(decisive: bool, values: Iterable[Scalar]) -> Scalar:
    """One FALSE decides an `and`, and one TRUE an `or`, whatever else is NA."""
    truths = [truth(value) for value in values]
    return decisive if decisive in truths else None if None in truths else not decisive


def _is_in(value: Value, among: Value) -> Value:
    table = _items(among)

    def is_listed(item: Scalar) -> bool:
        if item is not None and str in map(type, (item, *table)):
            return as_text(item) in [as_text(entry) for entry in table if entry is not None]
        return item in table

    return _each(is_listed)(value)


def _as_number(value: Scalar) -> Scalar:
    try:
        return None if value is None else float(value)
    except ValueError:
        return None


def _sequence(first: Scalar, last: Scalar) -> Value:
    start, distance = _number(first), _number(last) - _number(first)
    if not abs(distance) < _LONGEST_SEQUENCE:
        raise ValueError(f"a:b needs two numbers that are less than {_LONGEST_SEQUENCE:,} apart")
    return tuple(start + math.copysign(step, distance) for step in range(int(abs(distance)) + 1))


def _divide(left: float, right: float) -> float:
    return left / right if right else left * math.inf


def _of_all_items(function: Callable[[tuple[float, ...]], float]) -> Callable[..., Value]:
    return lambda *values: _numeric(lambda *numbers: function(numbers))(*_items(*values))


_ARITHMETIC: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "^": math.pow,
    "%%": operator.mod,
    "%/%": operator.floordiv,
    "unary -": operator.neg,
    "unary +": operator.pos,
    "round": lambda number, digits=0: round(number, int(digits)),
    "floor": math.floor,
    "ceiling": math.ceil,
    "trunc": math.trunc,
    "abs": abs,
    "sqrt": math.sqrt,
    "exp": math.exp,
    "log": math.log,
    "log2": math.log2,
    "log10": math.log10,
}
FUNCTIONS: dict[str, Callable[..., Value]] = {
    **{name: _each(_numeric(function)) for name, function in _ARITHMETIC.items()},
    "==": _comparison(operator.eq),
    "!=": _comparison(operator.ne),
    "<": _comparison(operator.lt),
    "<=": _comparison(operator.le),
    ">": _comparison(operator.gt),
    ">=": _comparison(operator.ge),
    **dict.fromkeys(("&", "&&"), _each(lambda *sides: _decided_by(False, sides))),
    **dict.fromkeys(("|", "||"), _each(lambda *sides: _decided_by(True, sides))),
    "unary !": _each(lambda value: None if value is None else not truth(value)),
    "xor": _each(lambda left, right: None if None in (left, right) else truth(left) != truth(right)),
    "all": lambda *values: _decided_by(False, _items(*values)),
    "any": lambda *values: _decided_by(True, _items(*values)),
    "isTRUE": lambda value: value is True,
    "is.na": _each(lambda value: value is None),
    "ifelse": _each(lambda test, yes, no: None if test is None else yes if truth(test) else no),
    "%in%": _is_in,
    "c": _items,
    ":": _sequence,
    "min": _of_all_items(min),
    "max": _of_all_items(max),
    "sum": _of_all_items(sum),
    **dict.fromkeys(("as.numeric", "as.double"), _each(_as_number)),
    "as.integer": _each(lambda value: _numeric(math.trunc)(_as_number(value))),
    "as.character": _each(lambda value: None if value is None else as_text(value)),
    "as.logical": _each(lambda value: _TRUTHS.get(value) if isinstance(value, str) else truth(value)),
    "startsWith": _each(lambda text, start: None if text is None else as_text(text).startswith(as_text(start))),
    "endsWith": _each(lambda text, end: None if text is None else as_text(text).endswith(as_text(end))),
    "paste0": _each(lambda *values: "".join(map(as_text, values))),
    "paste": _each(lambda *values: " ".join(map(as_text, values))),
    "file.path": _each(lambda *values: "/".join(map(as_text, values))),
}
