"""Dates, clock times and durations as numbers of a unit since a start."""

from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

from schedlab_instances.files.numbers import Exact
from schedlab_instances.files.options import ReadOptions
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.tables.cells.sheet import Cell, Sheet
from schedlab_instances.tables.headers.header import parse_header
from schedlab_instances.tables.values.dates import CLOCK, compact_date, parse_time, shown_order
from schedlab_instances.tables.values.rounding import Rounding, whole_if_possible
from schedlab_instances.tables.values.time_units import TimeUnits, ratio

# No open job is this late. Such a date is a placeholder, or its year was taken for its day.
_OLDEST_DATE = timedelta(days=10 * 365)


class Calendar:
    def __init__(
        self,
        options: ReadOptions,
        cells: Iterable[Cell] = (),
        units: TimeUnits | None = None,
        rounding: Rounding | None = None,
    ) -> None:
        """`cells` may show whether 01/02/2026 is in January or in February."""
        if options.date_order not in (None, "dmy", "mdy"):
            raise InputError(f"the date order must be dmy or mdy, not '{options.date_order}'")
        self._order = options.date_order or shown_order([*cells, options.start or ""])
        self.units, self.rounding = units or TimeUnits(options.unit), rounding or Rounding()
        self.unit = self.units.unit
        self._in_minutes_and_seconds: dict[str, None] = {}
        with located("start"):
            self.start = self._start(options.start.strip()) if options.start else None

    @property
    def notes(self) -> list[str]:
        clocks = ", ".join(self._in_minutes_and_seconds)
        read_as = [f"a time such as 4:30 is read as minutes and seconds in {clocks}"] if clocks else []
        return [*self.units.notes, *read_as, *self.rounding.notes]

    def parse(self, text: str) -> datetime | timedelta | None:
        """None if the text is no date, no clock time and no length of time."""
        return parse_time(text, self._order)

    def is_whole_day(self, cell: Cell) -> bool:
        """Whether the cell is a date without a time."""
        if not isinstance(cell, str) or CLOCK.search(cell):
            return False
        value = self.parse(cell)
        return isinstance(value, datetime) and value.time() == time()

    def ticks(self, sheet: Sheet, cell: Cell, is_moment: bool, header: str = "") -> Exact:
        """The cell in the unit of time. A plain number is in the unit that its header states, if any."""
        value = self.parse(cell) if isinstance(cell, str) else cell
        if isinstance(value, time):
            value = datetime.combine(date.min, value.replace(tzinfo=None)) - datetime.min
        if not isinstance(value, datetime | timedelta):
            return self.converted(self.rounding(sheet.number(cell), header), header)
        if isinstance(value, datetime) and not is_moment:
            raise InputError(f"{cell} is a date, not a length of time")
        is_a_length = isinstance(cell, str) and isinstance(value, timedelta) and not CLOCK.fullmatch(cell)
        if isinstance(value, timedelta) and not is_a_length and not (is_moment and self.start):
            is_a_length = (stated := parse_header(header).measure.time) is not None
            if stated and stated <= timedelta(minutes=1):
                value = self._minutes_and_seconds(value, cell, header)
        elif is_a_length and is_moment and self.start and "h" in str(cell).lower():
            raise InputError(f"'{cell}' may be a time of day or a time since the start; write 14:30, or a plain number")
        is_dated = is_moment and not is_a_length
        if self.unit is None or (is_dated and self.start is None):
            needs = "a start and a unit (--start, --unit)" if is_dated else "a unit (--unit)"
            raise InputError(f"{cell} needs {needs}")
        span = self._since_start(value, cell) if is_dated else value
        assert isinstance(span, timedelta)
        return whole_if_possible(ratio(span, self.unit))

    def converted(self, number: Exact, header: str) -> Exact:
        """A plain number under the header, in the unit of time."""
        stated = self.units.stated_in(header)
        return whole_if_possible(number * ratio(stated, self.unit)) if stated and self.unit else number

    def _start(self, text: str) -> datetime:
        start = compact_date(text) or self.parse(text)
        if isinstance(start, timedelta) and start < timedelta(1):
            start = datetime.min + start
        if not isinstance(start, datetime):
            raise InputError(f"'{text}' is not a date such as 2026-03-02 08:00")
        if self.unit is None:
            raise InputError("needs a unit as well (--unit)")
        return start

    def _minutes_and_seconds(self, value: timedelta, cell: Cell, header: str) -> timedelta:
        """Under a header that says minutes, 4:30 is four and a half of them."""
        if isinstance(cell, str) and cell.count(":") == 1:
            self._in_minutes_and_seconds[header] = None
            return value / 60
        if not isinstance(cell, str) and value >= timedelta(hours=1) and value.seconds % 60 == 0:
            raise InputError(
                f"the workbook holds {cell} as hours and minutes, which is not the header's unit; "
                "write a plain number, or take the unit out of the header"
            )
        return value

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
        if self.start - value > _OLDEST_DATE:
            raise InputError(f"{cell} is read as {value:%Y-%m-%d}, more than ten years before the start")
        return value - self.start
