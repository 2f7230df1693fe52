"""A column of dates as a whole: what only all its cells together show."""

import re
from datetime import datetime, time, timedelta

from schedlab_instances.files.numbers import Exact, is_number
from schedlab_instances.model.errors import InputError
from schedlab_instances.tables.cells.sheet import Cell, Sheet, is_blank, text_of
from schedlab_instances.tables.headers.header import Header
from schedlab_instances.tables.values.calendar import Calendar
from schedlab_instances.tables.values.dates import compact_date, parse_time

_EXCEL_DAY_ZERO = datetime(1899, 12, 30)
_EXCEL_DAYS = (40_000, 55_000)  # 2009 to 2050
_NEAR_THE_START = timedelta(days=2 * 365)
# Plain due dates lie among the jobs' ends. Numbers this many times the total work, or more, are something else.
_BEYOND_ALL_WORK = 10


def due_time(text: str | None) -> timedelta | None:
    """The time of day that `--due-at` gives to a date without one."""
    if text is None:
        return None
    time_of_day = timedelta(days=1) if text == "end-of-day" else parse_time(text, "dmy")
    if isinstance(time_of_day, timedelta) and time_of_day <= timedelta(days=1):
        return time_of_day
    raise InputError(f"--due-at takes end-of-day or a time such as 17:00, not '{text}'")


def numbers_as_dates(
    sheet: Sheet, cells: list[Cell], header: Header, calendar: Calendar, work: Exact
) -> tuple[list[Cell], str] | None:
    """The cells with 20260302 and Excel's day numbers as dates, and which of the two they were. None if neither."""
    numbers = {cell for cell in cells if is_number(text_of(cell)) and text_of(cell) != "0"}
    if numbers and calendar.start and header.name and header.text.lower().endswith(("week", "semana", "woche")):
        raise InputError(
            "these may be weeks of the year; write dates, or end the header with (weeks) to count from the start"
        )
    if not numbers or (header.measure.time and header.measure.unit not in ("d", "day")):
        return None
    compact = {cell: compact_date(text_of(cell)) for cell in numbers}
    if all(compact.values()):
        return [_as_cell(day) if (day := compact.get(cell)) else cell for cell in cells], "year, month and day"
    try:
        least, most = min(map(sheet.number, numbers)), max(map(sheet.number, numbers))
    except InputError:
        return None  # reading the cells one by one names the row
    if least < _BEYOND_ALL_WORK * work and not _are_near_the_start(least, most, calendar):
        return None
    if _EXCEL_DAYS[0] <= least and most <= _EXCEL_DAYS[1]:
        if calendar.start is None:
            raise InputError(
                f"numbers such as {text_of(least)} look like Excel's day numbers; give a start and a unit (--start, "
                "--unit), or state their unit in the header"
            )
        dated = [_as_cell(_excel_day(sheet.number(cell))) if cell in numbers else cell for cell in cells]
        return dated, "Excel's day numbers"
    if calendar.start and all(re.fullmatch(r"([01]?\d|2[0-3])[0-5]\d", text_of(cell)) for cell in numbers):
        raise InputError(f"{text_of(most)} may be a time of day; write it with a colon, or state a unit in the header")
    if calendar.start and calendar.unit and least > _NEAR_THE_START / calendar.unit:
        raise InputError(
            f"{text_of(least)} would be years after the start; write dates such as 2026-03-02, "
            "or state the unit of these numbers in the header"
        )
    return None


def whole_days(cells: list[Cell], calendar: Calendar) -> list[bool]:
    """Which cells are dates without a time. Exports write those as midnight, which shows if all of them are."""
    values = [calendar.parse(cell) if isinstance(cell, str) else cell for cell in cells if not is_blank(cell)]
    if all(isinstance(value, datetime) and value.time() == time() for value in values):
        return [not is_blank(cell) for cell in cells]
    return [calendar.is_whole_day(cell) for cell in cells]


def _are_near_the_start(least: Exact, most: Exact, calendar: Calendar) -> bool:
    if calendar.start is None or not _EXCEL_DAYS[0] <= least <= most <= _EXCEL_DAYS[1]:
        return False
    start = calendar.start.replace(tzinfo=None)
    return all(abs(_excel_day(number) - start) <= _NEAR_THE_START for number in (least, most))


def _excel_day(number: Exact) -> datetime:
    """To the minute: a day's fraction with five decimals is up to half a second off."""
    return _EXCEL_DAY_ZERO + timedelta(minutes=round(number * 1440))


def _as_cell(moment: datetime) -> Cell:
    return moment.date().isoformat() if moment.time() == time() else moment
