"""Holidays and downtime: the spans in which machines stand still, whatever their working hours."""

from datetime import datetime, time, timedelta
from typing import NamedTuple

from schedlab_instances.files.numbers import Exact, is_number
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.problems.parallel.table.machines import Machines
from schedlab_instances.tables.cells.sheet import Cell, Row, Sheet, is_blank, is_figure, text_of
from schedlab_instances.tables.shape.headings import find_columns, rows_below
from schedlab_instances.tables.values.calendar import Calendar
from schedlab_instances.tables.values.dates import compact_date
from schedlab_instances.tables.values.time_units import ratio

_HEADERS = {
    "machine": ("machine", "machines", "machine name", "machine id", "line", "resource", "work center", "work centre"),
    "date": ("date", "day"),
    "from": ("from", "start", "begin", "start date", "start time", "from date", "down from", "first day"),
    "to": ("to", "end", "until", "finish", "end date", "end time", "to date", "down until", "last day"),
    "duration": ("duration", "length", "hours", "minutes", "days"),
}
_SPREADSHEET_EPOCH, _NEAR_DAYS = datetime(1899, 12, 30), 1000


class Closure(NamedTuple):
    machines: list[int]
    begin: Exact
    end: Exact


def read_closures(sheet: Sheet, machines: Machines, calendar: Calendar) -> list[Closure]:
    """A row gives a day, or a span with its begin and its end or duration. Without a machine, it holds for all."""
    found = find_columns(sheet, _HEADERS, needed=("from",)) or find_columns(sheet, _HEADERS, needed=("date",))
    closures = []
    if found is None:
        for row in _rows_with_dates(sheet):
            with located(sheet.place(row)):
                closures.append(_listed_day(sheet, row, machines, calendar))
        return closures
    header, columns = found
    for row in rows_below(sheet, header):
        cells = {name: row.cell(column) for name, column in columns.items() if not is_blank(row.cell(column))}
        headers = {name: header.text(column) for name, column in columns.items()}
        with located(sheet.place(row)):
            begin, end = _span(sheet, cells, headers, calendar)
            if end <= begin:
                raise InputError("the end must be after the begin")
            closures.append(
                Closure(machines.named_in(row.text(columns["machine"]) if "machine" in cells else ""), begin, end)
            )
    _refuse_unread_machines(sheet, header, set(columns.values()), machines)
    return closures


def _rows_with_dates(sheet: Sheet) -> list[Row]:
    """All but a first row of words."""
    has_title = len(sheet.rows) > 1 and not any(char.isdigit() for text in sheet.rows[0].texts() for char in text)
    return sheet.rows[has_title:]


def _listed_day(sheet: Sheet, row: Row, machines: Machines, calendar: Calendar) -> Closure:
    """A row of a list without headers: a date, and perhaps the holiday's name."""
    days = [cell for cell in row.cells if _is_day(cell, calendar)]
    others = [cell for cell in row.cells if cell != "" and cell not in days]
    if len(days) != 1 or any(is_figure(cell) or cell in machines.names for cell in others):
        raise InputError("give one date a row, or head the columns Machine, From and To")
    begin = calendar.ticks(sheet, days[0], is_moment=True)
    return Closure(machines.named_in(""), begin, begin + _one_day(calendar))


def _span(sheet: Sheet, cells: dict[str, Cell], headers: dict[str, str], calendar: Calendar) -> tuple[Exact, Exact]:
    first = cells.get("date", cells.get("from"))
    if first is None:
        raise InputError("the date is missing")
    midnight = begin = _moment(sheet, first, headers["date" if "date" in cells else "from"], calendar)
    if "date" in cells and "from" in cells:
        begin += _time_of_day(cells["from"], calendar)
    if "to" in cells and "date" in cells:
        end = midnight + _time_of_day(cells["to"], calendar)
        return begin, end if end > begin else end + _one_day(calendar)
    if "to" in cells:
        end = _moment(sheet, cells["to"], headers["to"], calendar)
        # "From 2 March to 4 March" takes in the 4th.
        is_last_day = calendar.is_whole_day(cells["to"]) or (_is_day(cells["to"], calendar) and end == begin)
        return begin, end + (_one_day(calendar) if is_last_day else 0)
    if "duration" in cells:
        return begin, begin + calendar.ticks(sheet, cells["duration"], False, headers["duration"])
    if begin != midnight or not _is_day(first, calendar):
        raise InputError("the end is missing; give it under To, or give a Duration")
    return begin, begin + _one_day(calendar)


def _moment(sheet: Sheet, cell: Cell, header: str, calendar: Calendar) -> Exact:
    """A plain number counts from the start, unless it may be a date that has lost its format."""
    if calendar.start and is_number(text := text_of(cell)):
        serial = (calendar.start.replace(tzinfo=None) - _SPREADSHEET_EPOCH).days
        if serial - _NEAR_DAYS < sheet.number(cell) < serial + _NEAR_DAYS or compact_date(text):
            raise InputError(f"{text} may be a date or a time since the start; write it as in 2026-03-02 08:00")
    return calendar.ticks(sheet, cell, True, header)


def _is_day(cell: Cell, calendar: Calendar) -> bool:
    return calendar.is_whole_day(cell) or (isinstance(cell, datetime) and cell.time() == time())


def _one_day(calendar: Calendar) -> Exact:
    assert calendar.unit  # a date has been read
    return ratio(timedelta(days=1), calendar.unit)


def _time_of_day(cell: Cell, calendar: Calendar) -> Exact:
    value = calendar.parse(str(cell)) if isinstance(cell, str | time) else cell
    if not isinstance(value, timedelta) or calendar.unit is None:
        raise InputError(f"'{cell}' is no time of day such as 14:30, which is needed beside a date")
    return ratio(value, calendar.unit)


def _refuse_unread_machines(sheet: Sheet, header: Row, read: set[int], machines: Machines) -> None:
    """Machines under an unknown header would otherwise close the whole shop."""
    if machines.are_named and len(machines.names) > 1:
        for column in set(range(len(header.cells))) - read:
            if all(row.text(column) in machines.names for row in rows_below(sheet, header)):
                raise InputError(f"{sheet.place(header, header.text(column))}: if it names machines, head it Machine")
