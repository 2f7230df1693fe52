"""Working hours as a planner says them: `Mon-Fri 08:00-12:00, 13:00-17:00; Press 1: Sat 8-12`."""

import re
from datetime import date, datetime

from schedlab_instances.model.errors import InputError, located
from schedlab_instances.problems.parallel.table.machines import Machines
from schedlab_instances.tables.cells.sheet import Sheet
from schedlab_instances.tables.shape.headings import find_columns, rows_below

DAY, WEEK = 86_400, 604_800  # in seconds
Hours = list[tuple[int, int]]  # of a week, in seconds from Monday 00:00; a night shift on Sunday runs past its end

_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_GROUPS = {"weekdays": range(5), "weekends": range(5, 7), "weekend": range(5, 7), "daily": range(7)}
_TO = r"\s*(?:[-–—]|to\b)\s*"
_TIME = r"(\d{1,2})(?:[:.h](\d\d)(?::00)?)?\s*([ap]m\b)?"
_HOURS = re.compile(rf"{_TIME}{_TO}{_TIME}(?![\d:])")
_DAY_RANGE = re.compile(rf"([a-z]+)\.?(?:{_TO}([a-z]+)\.?)?")
_GAP = re.compile(r"(?:[\s,:/&+]|and\b)*")
_EXAMPLE = "write them as in 'Mon-Fri 08:00-16:00; Sat 08:00-12:00'"
_HEADERS = {
    "machine": ("machine", "machines", "line", "resource"),
    "days": ("day", "days", "weekday", "weekdays"),
    "from": ("from", "start", "begin"),
    "to": ("to", "end", "until"),
}


def weekly_hours(text: str | None, sheets: list[Sheet], machines: Machines, start: datetime) -> list[Hours]:
    """For each machine: the hours that name it, or else those that name none. Without any, it never stops."""
    entries = [(f"shifts '{part.strip()}'", *_split(part)) for part in (text or "").split(";") if part.strip()]
    common: Hours = []
    own: dict[int, Hours] = {}
    for place, names, said in entries or [entry for sheet in sheets for entry in _entries_of(sheet)]:
        with located(place):
            hours = _parse(said, knows_the_day=start.date() != date.min)
            for machine in machines.named_in(names) if names else ():
                own.setdefault(machine, []).extend(hours)
            common += [] if names else hours
    return [own.get(machine, common) or [(0, WEEK)] for machine in range(len(machines.names))]


def _split(part: str) -> tuple[str, str]:
    """The machines before a colon, if it is not that of a time or of a list of days; and the rest."""
    if (named := re.fullmatch(r"(.+?)(?::(?!\d\d)|=)(.*)", part)) and not _are_days(named[1]):
        return named[1].strip(), named[2]
    return "", part


def _are_days(text: str) -> bool:
    words = [word for word in re.findall(r"[^\W\d]+", text.lower()) if word not in ("to", "and", "am", "pm")]
    return bool(words) and all(word in _GROUPS or _day(word) is not None for word in words)


def _entries_of(sheet: Sheet) -> list[tuple[str, str, str]]:
    if (found := find_columns(sheet, _HEADERS, needed=("from", "to"))) is None:
        return [(sheet.place(row), *_split(" ".join(row.texts()))) for row in sheet.rows]
    header, columns = found
    entries = []
    for row in rows_below(sheet, header):
        cells = {name: row.text(columns[name]) if name in columns else "" for name in _HEADERS}
        entries.append((sheet.place(row), cells["machine"], "{days} {from}-{to}".format(**cells)))
    return entries


def _parse(text: str, knows_the_day: bool) -> Hours:
    """Each list of days holds for the hours that follow it. Hours with no days before them hold for all."""
    text = text.lower().replace("every day", "daily").replace("24/7", "daily 0-24")
    hours: Hours = []
    days: list[int] = []
    days_have_hours, at = False, 0
    while (at := _GAP.match(text, at).end()) < len(text):  # type: ignore[union-attr]
        if found := _HOURS.match(text, at):
            begin, end = _span(found)
            hours += [(day * DAY + begin, day * DAY + end) for day in days or range(7)]
            days_have_hours = True
        elif (found := _DAY_RANGE.match(text, at)) and (more := _days(found[1], found[2])):
            if len(more) < 7 and not knows_the_day:
                raise InputError("days of the week need a start with a date (--start)")
            if hours and not days:
                raise InputError(f"the days come before their hours; {_EXAMPLE}")
            days, days_have_hours = more if days_have_hours else days + more, False
        else:
            raise InputError(f"'{text[at:].strip()[:30]}' is no day and no span of hours; {_EXAMPLE}")
        at = found.end()
    if not days_have_hours:
        raise InputError(f"the hours are missing; {_EXAMPLE}")
    return hours


def _span(found: re.Match[str]) -> tuple[int, int]:
    """A shift that ends no later in the day than it begins runs through the night."""
    begin, end = _seconds(*found.group(1, 2, 3)), _seconds(*found.group(4, 5, 6))
    might_be_afternoon = end < begin <= DAY // 2 and not found[6] and not found[4].startswith("0")
    if might_be_afternoon or (found[6] == "pm" and not found[3] and begin + DAY // 2 < end):
        raise InputError(f"'{found[0].strip()}' can be read in two ways; use a 24-hour clock, as in 09:00-17:00")
    return begin, end if end > begin else end + DAY


def _seconds(hour: str, minute: str | None, half: str | None) -> int:
    hours = int(hour) if half is None else int(hour) % 12 + 12 * (half == "pm")
    seconds = 3600 * hours + 60 * int(minute or 0)
    if seconds > DAY or int(minute or 0) > 59 or (half and int(hour) > 12):
        raise InputError(f"{hour}:{minute or '00'}{half or ''} is no time of day")
    return seconds


def _days(first_word: str, last_word: str | None) -> list[int]:
    """Empty if the words are no days. A range may wrap, as in Sun-Thu."""
    if first_word in _GROUPS and last_word is None:
        return list(_GROUPS[first_word])
    first, last = _day(first_word), _day(last_word or first_word)
    if first is None or last is None:
        return []
    return [(first + offset) % 7 for offset in range((last - first) % 7 + 1)]


def _day(word: str) -> int | None:
    return next((day for day, name in enumerate(_DAYS) if len(word) > 1 and f"{name}s".startswith(word)), None)
