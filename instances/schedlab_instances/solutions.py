"""Schedules and sequences that people hand in to be checked."""

from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from schedlab_instances.files.json_text import parse_json
from schedlab_instances.files.numbers import Exact, is_number
from schedlab_instances.files.options import ReadOptions
from schedlab_instances.files.text import decode, read_bytes
from schedlab_instances.model.checker import schedule_of
from schedlab_instances.model.errors import InfeasibleScheduleError, InputError, located
from schedlab_instances.model.limits import MAX_MAGNITUDE
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.model.schedule import Schedule
from schedlab_instances.tables.cells.opening import read_sheets
from schedlab_instances.tables.cells.sheet import Cell, Sheet
from schedlab_instances.tables.values.calendar import Calendar
from schedlab_instances.tables.vocabulary import plain_header


def read_solution(path: Path, named: NamedInstance) -> tuple[Schedule, float | None]:
    """The schedule, and the objective that the file claims for it.

    The file is what `solve` writes (JSON, CSV or xlsx), `{"sequence": [...]}`, or jobs in plain text.
    """
    with located(path):
        content = read_bytes(path)
        text = "" if content.startswith(b"PK") else decode(content).text
        if text.lstrip().startswith(("{", "[")):
            return _from_json(parse_json(text), named)
        sheet = read_sheets(content, ReadOptions())[0]
        if (operations := _from_table(sheet, named)) is not None:
            return _from_operations(operations, named), None
        return _from_sequence(_sequences_in(text, named), named), None


def _sequences_in(text: str, named: NamedInstance) -> list[Any]:
    """A line for each machine, with a dash for one that stays idle; or else one sequence over all lines."""
    instance = named.instance
    lanes = [line.replace(",", " ").split() for line in text.split("\n") if line.strip()]
    if instance.one_machine_per_job and instance.machines > 1:
        if len(lanes) == instance.machines:
            return [[] if lane == ["-"] else lane for lane in lanes]
        if len(lanes) > 1 and max(map(len, lanes)) > 1:
            raise InputError(f"{len(lanes)} lines for {instance.machines} machines; give an idle machine a dash")
    nested = len(lanes) == instance.machines > 1 and len(lanes[0]) > 1
    return lanes if nested else [job for lane in lanes for job in lane]


def _from_json(document: Any, named: NamedInstance) -> tuple[Schedule, float | None]:
    claimed = document.get("objective") if isinstance(document, dict) else None
    items = document.get("schedule", document.get("sequence")) if isinstance(document, dict) else document
    if not isinstance(items, list) or not isinstance(claimed, int | Fraction | None):
        raise InputError("a list under 'schedule' or 'sequence' is needed, and a number under 'objective' if any")
    timed = items and all(isinstance(item, dict) for item in items)
    schedule = _from_operations(items, named) if timed else _from_sequence(items, named)
    return schedule, None if claimed is None else float(claimed)


def _from_table(sheet: Sheet, named: NamedInstance) -> list[dict[str, Any]] | None:
    calendar = Calendar(ReadOptions())
    calendar.start, calendar.unit = named.units.start, named.units.unit
    for index, header in enumerate(sheet.rows[:30]):
        at = {plain_header(text): column for column, text in enumerate(header.texts())}
        if at.keys() >= {"job", "start", "end"}:
            operations = []
            for row in sheet.rows[index + 1 :]:
                if row.cell(at["start"]) != "":  # rejected orders have no times
                    with located(sheet.place(row)):
                        times = {key: _time(sheet, row.cell(at[key]), calendar) for key in ("start", "end")}
                    operations.append(times | {key: row.text(at[key]) for key in ("job", "machine") if key in at})
            return operations
    return None


def _time(sheet: Sheet, cell: Cell, calendar: Calendar) -> Exact:
    is_plain = isinstance(cell, int | Fraction) or (isinstance(cell, str) and is_number(cell))
    return sheet.number(cell) if is_plain else calendar.ticks(sheet, cell, is_moment=True)


def _from_sequence(items: list[Any], named: NamedInstance) -> Schedule:
    jobs = _numbering(named.job_names, named.instance.n)
    lanes = [
        [_index(jobs, job, "job") for job in item] if isinstance(item, list) else _index(jobs, item, "job")
        for item in items
    ]
    if len({type(lane) for lane in lanes}) > 1:
        raise InputError("the sequence mixes jobs and lists of jobs")
    return schedule_of(named.instance, lanes)


def _from_operations(operations: list[dict[str, Any]], named: NamedInstance) -> Schedule:
    jobs = _numbering(named.job_names, named.instance.n)
    machines = _numbering(named.machine_names, named.instance.machines)
    rows = []
    for number, operation in enumerate(operations, 1):
        with located(f"operation {number}"):
            needed = {"job", "start", "end", *(["machine"] if named.instance.machines > 1 else [])}
            if missing := needed - operation.keys():
                raise InputError(f"'{min(missing)}' is missing")
            machine = _index(machines, operation["machine"], "machine") if "machine" in operation else 0
            times = [_ticks(operation[key], named) for key in ("start", "end")]
            rows.append([_index(jobs, operation["job"], "job"), machine, *times])
    return Schedule(*np.array(rows, np.int64).reshape(-1, 4).T)


def _numbering(names: tuple[str, ...] | None, count: int) -> dict[str, int]:
    labels = names or [str(index + 1) for index in range(count)]
    # A CSV file guards names such as =A1 with an apostrophe.
    return {f"'{name}": index for index, name in enumerate(labels)} | {name: i for i, name in enumerate(labels)}


def _index(numbering: dict[str, int], label: Any, kind: str) -> int:
    if str(label) not in numbering:
        raise InfeasibleScheduleError(f"there is no {kind} '{str(label)[:40]}'")
    return numbering[str(label)]


def _ticks(time: Any, named: NamedInstance) -> int:
    if type(time) not in (int, Fraction) or abs(time * named.units.time_scale) > 4 * MAX_MAGNITUDE:
        raise InputError(f"'{str(time)[:40]}' is not a time")
    ticks = time * named.units.time_scale
    if abs(ticks - round(ticks)) > 1e-6:  # a third of an hour has no exact decimal
        raise InputError(f"{float(time)} is finer than the instance's times")
    return round(float(ticks))
