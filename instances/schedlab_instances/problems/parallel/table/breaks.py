"""Each machine's breaks: the time outside its shifts, its holidays and its downtime."""

from datetime import datetime, timedelta
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import Any

from schedlab_instances.files.numbers import Exact
from schedlab_instances.model.errors import InputError
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.named_instance import Units
from schedlab_instances.model.working_time import WorkingTime
from schedlab_instances.problems.parallel.instance import ParallelInstance
from schedlab_instances.problems.parallel.table.closures import read_closures
from schedlab_instances.problems.parallel.table.machines import Machines
from schedlab_instances.problems.parallel.table.shifts import DAY, WEEK, weekly_hours
from schedlab_instances.tables.instance.job_table import JobTable

Spans = tuple[tuple[Exact, Exact], ...]
_SPARE_WEEKS = 8  # beyond what any sequence needs, for checking plans that leave machines idle
_MOST_WEEKS = 100 * 53


def breaks_of(table: JobTable, machines: Machines, instance: Instance, units: Units) -> list[Spans]:
    """In the table's unit. `instance` is the table without breaks; the shifts reach as far as it could need."""
    assert isinstance(instance, ParallelInstance)
    closed = _closures(table, machines)
    text, sheets = table.option("shifts"), table.extra("shifts")
    if text is None and not sheets:
        return closed
    start, unit = table.calendar.start, table.calendar.unit
    if start is None or unit is None:
        raise InputError("shifts need a start and a unit (--start, --unit)")
    if text is not None and not text.strip("; "):
        raise InputError("--shifts is empty; write the hours as in 'Mon-Fri 08:00-16:00'")
    hours = weekly_hours(text, sheets, machines, start)
    table.note("setups and jobs pause outside the shifts; lateness counts clock time")
    latest_release = Fraction(int(instance.release.max()), units.time_scale)
    work = Fraction(int(instance.most_work.max()), units.time_scale)

    @cache  # most machines share their calendar
    def breaks(week: tuple[tuple[int, int], ...], closures: Spans) -> Spans:
        weeks = 1
        while True:
            off_duty, covered = _off_duty(week, weeks, start, unit)
            needed = WorkingTime[Any]([*off_duty, *closures]).finish(latest_release, work)
            if needed <= covered:
                last_week = int(needed * Fraction(unit // timedelta(seconds=1), WEEK)) + 1 + _SPARE_WEEKS
                return (*_off_duty(week, last_week, start, unit)[0], *closures)
            if (weeks := 2 * weeks) > 2 * _MOST_WEEKS:
                raise InputError("in these shifts the work could take more than a century; check the unit (--unit)")

    return [breaks(tuple(week), closures) for week, closures in zip(hours, closed, strict=True)]


def _closures(table: JobTable, machines: Machines) -> list[Spans]:
    closed: list[list[tuple[Exact, Exact]]] = [[] for _ in machines.names]
    for kind in ("holidays", "downtime"):
        closures = [one for sheet in table.extra(kind) for one in read_closures(sheet, machines, table.calendar)]
        for affected, begin, end in closures:
            for machine in affected if end > 0 else ():
                closed[machine].append((max(begin, 0), end))
        if table.extra(kind):
            table.note(f"work pauses for {kind}: {len(closures)} listed")
    return [tuple(spans) for spans in closed]


def _off_duty(week: tuple[tuple[int, int], ...], weeks: int, start: datetime, unit: timedelta) -> tuple[Spans, Exact]:
    """The gaps between shifts for some weeks from the start, and the time until which they are complete."""
    since_monday = start.weekday() * DAY + start.hour * 3600 + start.minute * 60 + start.second
    offsets = range(-WEEK - since_monday, (weeks + 2) * WEEK - since_monday, WEEK)
    on_duty = WorkingTime((offset + begin, offset + end) for offset in offsets for begin, end in week).breaks
    seconds = unit // timedelta(seconds=1)
    gaps = [(max(0, end), begin) for (_, end), (begin, _) in pairwise(on_duty) if begin > 0]
    in_units = tuple((Fraction(begin, seconds), Fraction(end, seconds)) for begin, end in gaps)
    return in_units, Fraction(weeks * WEEK, seconds)
