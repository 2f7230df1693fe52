"""A table poses the parallel problem if it holds something for which no simpler problem has a place."""

from typing import Any

import numpy as np

from schedlab_instances.files.numbers import Exact
from schedlab_instances.model.errors import InputError
from schedlab_instances.model.scaling import build_exactly
from schedlab_instances.problems.parallel.instance import ParallelInstance
from schedlab_instances.problems.parallel.objective_text import parse_objective
from schedlab_instances.problems.parallel.table.breaks import breaks_of
from schedlab_instances.problems.parallel.table.machines import Machines, machines_of
from schedlab_instances.tables.instance.job_table import JobTable
from schedlab_instances.tables.instance.rules import Built, ExtraTable, TableRules
from schedlab_instances.tables.vocabulary import shared_columns, words_of

_COLUMNS = ("processing", "due", "weight", "release", "deadline", "machine", "setup", "initial_setup", "final_setup")
_EXTRA_TABLES = (
    ExtraTable("shifts", ("shifts", "schichten", "turnos")),
    ExtraTable("holidays", ("holiday", "holidays", "feiertage", "feriados", "festivos")),
    ExtraTable("downtime", ("downtime", "downtimes", "maintenance", "outages", "wartung", "paradas")),
)


def _poses(table: JobTable) -> bool:
    has_columns = table.machines or any(map(table.has, ("due", "deadline", "release", "machine")))
    has_options = any(map(table.option, ("machines", "objective", "shifts")))
    has_tables = table.has_changeovers or any(table.extra(extra.name) for extra in _EXTRA_TABLES)
    return bool(has_columns or has_options or has_tables)


def _build(table: JobTable) -> Built:
    if not _poses(table):
        table.require("due")
    machines = machines_of(table)
    text = table.option("objective")
    objective = None if text is None else parse_objective(text)
    arrays = {"processing": machines.processing, **_dates(table, objective), **_setups(table, machines)}
    arrays["objective"] = _objective(table, objective, has_due_dates=any(d is not None for d in arrays.get("due", ())))
    if table.has("weight"):
        arrays["weight"] = table.numbers("weight")
    # How far the working hours must reach depends on all the rest.
    instance, units = build_exactly(ParallelInstance, arrays)
    if any(breaks := breaks_of(table, machines, instance, units)):
        instance, units = build_exactly(ParallelInstance, arrays | {"breaks": breaks})
    return Built(instance, units, machines.names if machines.are_named else None)


def _dates(table: JobTable, objective: dict[str, Exact] | None) -> dict[str, Any]:
    dates: dict[str, Any] = {name: table.numbers_or_blanks(name) for name in ("due", "deadline") if table.has(name)}
    if "deadline" in dates:
        header = table.header("deadline")
        counts_lateness = objective is None or objective.get("tardiness")
        if "due" not in dates and counts_lateness and "hard" not in words_of(header):
            dates["due"] = dates.pop("deadline")
            table.note("the deadline is taken as the due date; it is hard with --objective makespan or setup")
        else:
            table.note(f"{header} is hard: a plan in which a job ends later is refused")
    if undated := dates.get("due", []).count(None):
        table.note(f"a job without a due date is never late ({undated} of {len(table.jobs)})")
    if table.has("release"):
        dates["release"] = [max(release, 0) for release in table.numbers("release", blank=0)]
        table.note("a job's setup begins no earlier than its release")
    return dates


def _objective(table: JobTable, given: dict[str, Exact] | None, has_due_dates: bool) -> dict[str, Exact]:
    if given is None:
        if not has_due_dates:
            table.note("no due dates, so the plan ends as early as it can (--objective makespan)")
        return {"tardiness" if has_due_dates else "makespan": 1}
    if given.get("tardiness") and not has_due_dates:
        table.require("due")
        raise InputError("the objective counts tardiness, but no job has a due date")
    if has_due_dates and not given.get("tardiness"):
        table.note("the objective does not count lateness; to weigh it, add tardiness=WEIGHT")
    return given


def _setups(table: JobTable, machines: Machines) -> dict[str, Any]:
    """In the short form, whatever the table goes by."""
    shape = (len(machines.names), len(table.jobs))
    ends = {name: np.zeros(shape, np.int64) for name in ("initial_setup", "final_setup")}
    arrays: dict[str, Any] = {}
    if changeovers := table.changeovers(machines.names if machines.are_named or shape[0] > 1 else ()):
        arrays |= {"family": changeovers.group, "family_setup": changeovers.between}
        for name, by_group in zip(ends, (changeovers.initial, changeovers.final), strict=True):
            ends[name] = ends[name] + by_group[:, changeovers.group]
    for name in filter(table.has, ends):
        if ends[name].any():
            raise InputError(f"both '{table.header(name)}' and the changeovers give the {name.replace('_', ' ')}s")
        ends[name] = ends[name] + np.array(table.numbers(name, blank=0))
    if table.has("setup") and any(own := table.numbers("setup", blank=0)):
        arrays["job_setup"] = own
        ends["initial_setup"] = ends["initial_setup"] + np.array(own)
        table.note(
            f"{table.header('setup')} is paid before every job" + ", on top of the changeovers" * bool(changeovers)
        )
    return arrays | ends


RULES = TableRules(shared_columns(*_COLUMNS), _poses, _build, several_machines=True, extra_tables=_EXTRA_TABLES)
