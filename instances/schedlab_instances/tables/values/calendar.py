"""Dates, clock times and durations as numbers of a unit since a start."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from fractions import Fraction

from schedlab_instances.files.numbers import Exact, require_few_decimals
from schedlab_instances.files.options import ReadOptions
from schedlab_instances.model.errors import InputError, located, suggest
from schedlab_instances.tables.cells.sheet import Cell, Sheet

_UNITS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}
_CLOCK = re.compile(r"(?i)(\d{1,6}):([0-5]\d)(?::([0-5]\d))?\s*([ap]m)?")
_NUMERIC_DATE = re.compile(r"(\d{1,4})([./-])(\d{1,2})\2(\d{1,4})")
# Not the likes of (d) or (s), which are also the symbols of due dates and setups.
_STATED_UNIT = re.compile(
    r"(?i)[(\[]\s*(?:in\s+)?(sec(?:ond)?s?|min(?:ute)?s?|h|hrs?|hours?|days?|weeks?)\.?\s*[)\]]"
    r"|(?<![a-z])(seconds|secs|minutes|mins?|hours|hrs|days|weeks)\W*$"
)
_NAMED_MONTHS = ("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y")


class Calendar:
    def __init__(self, options: ReadOptions, cells: Iterable[Cell] = ()) -> None:
        """`cells` may show whether 01/02/2026 is in January or in February."""
        if options.date_order not in (None, "dmy", "mdy"):
            raise InputError(f"the date order must be dmy or mdy, not '{options.date_order}'")
        self._order = options.date_order or _shown_order([*cells, options.start or ""])
        self.unit = _unit(options.unit) if options.unit else None
        self.start = None
        self._stated: dict[str, timedelta | None] = {}  # by header
        if options.start:
            with located("start"):
                start = self._parse(options.start.strip())
                if isinstance(start, timedelta) and start < timedelta(1):
                    start = datetime.min + start
                if not isinstance(start, datetime):
                    raise InputError(f"'{options.start}' is not a date such as 2026-03-02 08:00")
                if self.unit is None:
                    raise InputError("needs a unit as well (--unit)")
            self.start = start

    @property
    def notes(self) -> list[str]:
        converted = [header for header, unit in self._stated.items() if self.unit and unit not in (None, self.unit)]
        return [f"converted to {_name(self.unit)}: {', '.join(converted)}"] if converted and self.unit else []

    def ticks(self, sheet: Sheet, cell: Cell, is_moment: bool, header: str = "") -> Exact:
        """The cell in the unit of time. A plain number is in the unit that its header states, if any."""
        value = self._parse(cell) if isinstance(cell, str) else cell
        if isinstance(value, time):
            value = datetime.combine(date.min, value.replace(tzinfo=None)) - datetime.min
        if not isinstance(value, datetime | timedelta):
            number, stated = require_few_decimals(sheet.number(cell)), self._unit_of(header)
            return _whole_if_possible(number * _ratio(stated, self.unit)) if stated and self.unit else number
        if isinstance(value, datetime) and not is_moment:
            raise InputError(f"{cell} is a date, not a length of time")
        if self.unit is None or (is_moment and self.start is None):
            needs = "a start and a unit (--start, --unit)" if is_moment else "a unit (--unit)"
            raise InputError(f"{cell} needs {needs}")
        span = self._since_start(value, cell) if is_moment else value
        assert isinstance(span, timedelta)
        return _whole_if_possible(_ratio(span, self.unit))

    def _unit_of(self, header: str) -> timedelta | None:
        if header not in self._stated:
            found = _STATED_UNIT.search(header)
            stated = self._stated[header] = _unit(found[1] or found[2]) if found else None
            for other, unit in self._stated.items():
                if stated and unit and unit != stated and self.unit is None:
                    raise InputError(
                        f"is in {_name(stated)}, but '{other}' in {_name(unit)}; give the unit to convert to (--unit)"
                    )
        return self._stated[header]

    def _since_start(self, value: datetime | timedelta, cell: Cell) -> timedelta:
        assert self.start
        if isinstance(value, timedelta):
            span = value - (self.start - self.start.replace(hour=0, minute=0, second=0))
            if span < timedelta(0):
                raise InputError(f"{cell} is before the start's time of day; give its date as well")
            return span
        if self.start.date() == date.min:
            raise InputError(f"{cell} is a date, so the start needs a date too")
        if (value.tzinfo is None) != (self.start.tzinfo is None):
            raise InputError(f"of {cell} and the start, only one has a time zone")
        return value - self.start

    def _parse(self, text: str) -> datetime | timedelta | None:
        """None if the text is no date and no clock time."""
        if text.isdigit():
            return None
        if whole := _CLOCK.fullmatch(text):
            return _clock_time(whole)
        if re.match(r"\d{4}-\d\d-\d\d", text):
            with suppress(ValueError):
                return datetime.fromisoformat(text)
        clock = _CLOCK.search(text)
        if clock and clock.end() < len(text):
            return None
        day = self._day(text[: clock.start()].strip(" ,T") if clock else text)
        try:
            return day and day + (_clock_time(clock) if clock else timedelta(0))
        except OverflowError:
            raise InputError(f"'{text}' is not a valid date") from None

    def _day(self, text: str) -> datetime | None:
        if parts := _NUMERIC_DATE.fullmatch(text):
            first, middle, last = int(parts[1]), int(parts[3]), int(parts[4])
            order = "ymd" if len(parts[1]) == 4 else "dmy" if parts[2] == "." or first == middle else self._order
            if order is None:
                raise InputError(f"'{text}' can be read day first or month first; give the order (--date-order)")
            by_letter = dict(zip(order, (first, middle, last), strict=True))
            try:
                return datetime(by_letter["y"] + 2000 * (by_letter["y"] < 100), by_letter["m"], by_letter["d"])
            except ValueError:
                raise InputError(f"'{text}' is not a valid date") from None
        for form in _NAMED_MONTHS if re.search("[A-Za-z]{3}", text) else ():
            with suppress(ValueError):
                return datetime.strptime(re.sub(r"[-,. ]+", " ", text), form)
        return None


def _ratio(span: timedelta, unit: timedelta) -> Fraction:
    return Fraction(span // timedelta(microseconds=1), unit // timedelta(microseconds=1))


def _whole_if_possible(number: Fraction) -> Exact:
    return number.numerator if number.denominator == 1 else number


def _name(unit: timedelta) -> str:
    return next(name for name, seconds in _UNITS.items() if seconds == unit.total_seconds())


def _clock_time(parts: re.Match[str]) -> timedelta:
    hours = int(parts[1]) if parts[4] is None else int(parts[1]) % 12 + 12 * (parts[4].lower() == "pm")
    return timedelta(hours=hours, minutes=int(parts[2]), seconds=int(parts[3] or 0))


def _shown_order(cells: list[Cell]) -> str | None:
    dates = [parts for cell in cells if isinstance(cell, str) and (parts := _NUMERIC_DATE.match(cell))]
    shown = {"dmy" for parts in dates if 12 < int(parts[1]) <= 31} | {
        "mdy" for parts in dates if len(parts[1]) < 4 and int(parts[3]) > 12
    }
    return shown.pop() if len(shown) == 1 else None


def _unit(name: str) -> timedelta:
    wanted = {"hr": "hours", "hrs": "hours", "mins": "minutes", "secs": "seconds"}.get(name.lower(), name.lower())
    for unit, seconds in _UNITS.items():
        if unit.startswith(wanted):
            return timedelta(seconds=seconds)
    raise InputError(f"unknown unit '{name}'; {suggest(name, _UNITS)}")
