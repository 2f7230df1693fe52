"""Dates, clock times and lengths of time as people write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta
from functools import cache
from typing import Any

from schedlab_instances.model.errors import InputError
from schedlab_instances.tables.cells.sheet import Cell
from schedlab_instances.tables.headers.header import time_unit
from schedlab_instances.tables.vocabulary import folded, lookup, words, words_of

CLOCK = re.compile(r"(?i)(\d{1,6}):([0-5]\d)(?::([0-5]\d))?\s*([ap]m)?")
_NUMERIC_DATE = re.compile(r"(?:[^\W\d]{2,10}\.?,? )?(\d{1,4})([./-])(\d{1,2})\2(\d{1,4})")  # perhaps after a weekday
_COMPACT_DATE = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:[T ]?(\d\d):?(\d\d):?(\d\d)?)?")
_AMOUNT_OF_TIME = re.compile(r"(\d{1,9}(?:[.,]\d{1,2})?)\s*([^\W\d]+)\.?,?\s*")
_LONGEST_DATE = 60  # characters


def parse_time(text: str, order: str | None) -> datetime | timedelta | None:
    """None if the text is no date, no clock time and no length of time. `order` is "dmy" or "mdy", if known."""
    if text.isdigit() or len(text) > _LONGEST_DATE:
        return None
    if whole := CLOCK.fullmatch(text):
        return _clock_time(whole)
    if re.match(r"\d{4}-\d\d-\d\d", text):
        with suppress(ValueError):
            return datetime.fromisoformat(text)
    try:
        length = _length_of_time(text)
        return length if length is not None else _numeric_date(text, order) or _date_in_words(text)
    except OverflowError:
        raise InputError(f"'{text}' is not a valid date") from None


def compact_date(text: str) -> datetime | None:
    """The date of 20260302 or 202603021430."""
    if parts := _COMPACT_DATE.fullmatch(text):
        year, month, day, hour, minute, second = (int(part or 0) for part in parts.groups())
        with suppress(ValueError):
            return datetime(year, month, day, hour, minute, second)
    return None


def shown_order(cells: Iterable[Cell]) -> str | None:
    """Whether the cells put the day or the month first, if a number above 12 or a header's dd/mm shows it."""
    shown = set()
    for text in (cell for cell in cells if isinstance(cell, str)):
        if parts := _NUMERIC_DATE.match(text):
            if 12 < int(parts[1]) <= 31:
                shown.add("dmy")
            if len(parts[1]) < 4 and int(parts[3]) > 12:
                shown.add("mdy")
        elif pattern := re.search(r"(?i)\b(?:(dd|tt|jj)[./-]mm|mm[./-]dd[./-]y)", text):
            shown.add("dmy" if pattern[1] else "mdy")
    return shown.pop() if len(shown) == 1 else None


def _clock_time(parts: re.Match[str]) -> timedelta:
    hours = int(parts[1]) if parts[4] is None else int(parts[1]) % 12 + 12 * (parts[4].lower() == "pm")
    return timedelta(hours=hours, minutes=int(parts[2]), seconds=int(parts[3] or 0))


def _length_of_time(text: str) -> timedelta | None:
    """Such as "90 min", "1h30", "1 h 30 min", or pandas' "0 days 01:30:00"."""
    total, rest, unit = timedelta(0), text.removeprefix("PT"), None
    while amount := _AMOUNT_OF_TIME.match(rest):
        if (unit := time_unit(folded(amount[2]))) is None:
            return None
        total, rest = total + float(amount[1].replace(",", ".")) * unit, rest[amount.end() :]
    if unit == timedelta(hours=1) and re.fullmatch(r"[0-5]\d", rest):
        return total + timedelta(minutes=int(rest))
    if unit == timedelta(days=1) and (clock := CLOCK.fullmatch(rest)):
        return total + _clock_time(clock)
    return total if unit and not rest else None


def _numeric_date(text: str, order: str | None) -> datetime | None:
    clock = CLOCK.search(text)
    parts = _NUMERIC_DATE.fullmatch(text[: clock.start()].strip(" ,T") if clock else text)
    if parts is None or (clock and text[clock.end() :].strip() not in ("", "h", "Uhr")):
        return None
    first, middle, last = int(parts[1]), int(parts[3]), int(parts[4])
    if len(parts[1]) == 4:
        order = "ymd"
    elif parts[2] == "." or first == middle:
        order = "dmy"
    elif order is None:
        raise InputError(f"'{text}' can be read day first or month first; give the order (--date-order)")
    by_letter = dict(zip(order, (first, middle, last), strict=True))
    try:
        day = datetime(by_letter["y"] + 2000 * (by_letter["y"] < 100), by_letter["m"], by_letter["d"])
    except ValueError:
        raise InputError(f"'{text}' is not a valid date") from None
    return day + _clock_time(clock) if clock else day


def _date_in_words(text: str) -> datetime | None:
    """A date with the name of its month. dateutil fills gaps from a default, so two defaults must agree."""
    if lookup("months").keys().isdisjoint(words_of(text)):
        return None
    plain = re.sub(r"\bde\b|(?<=\d)\.(?= )", " ", folded(text))
    try:
        first, second = (_parser().parse(plain, default=datetime(2000 + shift, shift, shift)) for shift in (1, 2))
    except (ValueError, ArithmeticError):
        return None
    if first != second:
        raise InputError(f"'{text}' is not a whole date with a day, a month and a year")
    assert isinstance(first, datetime)
    return first


@cache
def _parser() -> Any:
    from dateutil import parser  # type: ignore[import-untyped]

    months = [tuple(words(str(month), "months")) for month in range(1, 13)]
    return parser.parser(type("Months", (parser.parserinfo,), {"MONTHS": months})(dayfirst=True))
