"""Numbers as people write them, read exactly."""

import re
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from fractions import Fraction

from schedlab_instances.model.errors import InputError
from schedlab_instances.model.limits import MAX_DECIMALS, MAX_MAGNITUDE

Exact = int | Fraction

_GROUPING = str.maketrans({"\u00a0": " ", "\u202f": " ", "\u2009": " ", "'": " ", "\u2019": " ", "−": "-"})
_GROUPING |= {wide: chr(wide - 0xFEE0) for wide in range(0xFF0B, 0xFF1A)}  # full-width signs and digits
_PLAIN = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9][0-9]{0,2}([, ][0-9]{3})+(\.[0-9]*)?"),
    ",": re.compile(r"[+-]?[1-9][0-9]{0,2}([. ][0-9]{3})+(,[0-9]*)?"),
}


def decimal_mark(cells: Iterable[str], usual: str) -> str | None:
    """The decimal mark that the cells show. None if only numbers such as 1,234 go against the usual one."""
    shown: set[str] = set()
    doubtful = set()
    for cell in cells:
        if "." not in cell and "," not in cell:
            continue
        if _EITHER_WAY.fullmatch(cell):
            doubtful.add(cell[-4])
        else:
            shown.update(mark for mark in ".," if _normalised(cell, mark))
    if shown:
        return shown.pop() if len(shown) == 1 else usual
    return usual if doubtful <= {usual} else None


def parse_number(cell: str, mark: str | None = ".") -> Exact:
    if cell.isascii() and cell.isdigit() and len(cell) < 13:
        return int(cell)
    if mark is None and _EITHER_WAY.fullmatch(cell):
        raise InputError(
            f"'{cell}' may hold a decimal mark or a thousands separator; give the decimal mark (--decimal)"
        )
    if (plain := _normalised(cell, mark or ".")) is None:
        raise InputError(f"'{cell[:40]}' is not a number" if cell else "the number is missing")
    return exact(plain)


def exact(text: str) -> Exact:
    """The value of a plain decimal such as -1.5e3."""
    try:
        number = Decimal(text)
    except InvalidOperation:
        raise InputError(f"'{text[:40]}' is not a number") from None
    if not number.is_finite() or number.copy_abs() > MAX_MAGNITUDE:
        raise InputError(f"{text[:40]} is beyond the limit of {MAX_MAGNITUDE:.0e}")
    if len(text) > 100 or number.adjusted() < -100:
        raise InputError(f"{text[:40]} has too many decimals")
    fraction = Fraction(number)
    return fraction.numerator if fraction.denominator == 1 else fraction


def require_few_decimals(number: Exact) -> Exact:
    if 10**MAX_DECIMALS % number.denominator:
        raise InputError(f"{float(number)!r} has more than {MAX_DECIMALS} decimals; round it in the file")
    return number


def is_number(cell: str) -> bool:
    return any(_normalised(cell, mark) for mark in ".,")


def _normalised(cell: str, mark: str) -> str | None:
    cell, other = cell.translate(_GROUPING), "," if mark == "." else "."
    if _GROUPED[mark].fullmatch(cell):
        cell = cell.replace(other, "").replace(" ", "")
    elif other in cell:
        return None
    cell = cell.replace(mark, ".")
    return cell if _PLAIN.fullmatch(cell) else None
