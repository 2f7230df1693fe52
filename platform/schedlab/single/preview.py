"""`solve --dry-run`: an instance as it was understood, in the user's names and units."""

from typing import Any

from schedlab.messages import counted
from schedlab_dashboards.tables import Table
from schedlab_instances.model.limits import NEVER
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.model.scaling import in_file_units
from schedlab_instances.tables.values.time_units import unit_name

_SHOWN = 5  # jobs, and machines


def preview_text(named: NamedInstance) -> str:
    instance, units = named.instance, named.units
    size = f"{counted(instance.n, 'job')} on {counted(instance.machines, 'machine')}"
    times = f"times are in {unit_name(units.unit)}" if units.unit else "times are plain numbers"
    # A start without a date has the year 1.
    start = f", from {units.start:{'%H:%M' if units.start.year == 1 else '%Y-%m-%d %H:%M'}}" if units.start else ""
    tables = [table.render("terminal").rstrip() for table in (_jobs(named), _changeovers(named)) if table]
    return "\n\n".join([f"{named.name}: {instance.problem}, {size}; {times}{start}", *tables])


def preview_object(named: NamedInstance) -> dict[str, Any]:
    jobs, changeovers = _jobs(named), _changeovers(named)
    return {
        "problem": named.instance.problem,
        "instance": named.name,
        "jobs": named.instance.n,
        "machines": named.instance.machines,
        "unit": unit_name(named.units.unit) if named.units.unit else None,
        "start": named.units.start,
        "notes": named.notes,
        "first_jobs": [dict(zip(jobs.headers, row, strict=True)) for row in jobs.rows],
        "first_changeovers": [row[1:] for row in changeovers.rows] if changeovers else None,
    }


def _jobs(named: NamedInstance) -> Table:
    instance = named.instance
    shown = range(min(instance.n, _SHOWN))
    columns: dict[str, list[Any]] = {"job": [named.job_label(job) for job in shown]}
    for name, array in in_file_units(named).items():
        field, ticks = instance.fields()[name], instance.arrays()[name]
        says_nothing = name != "processing" and ((ticks == NEVER).all() or (field.default == 0 and not ticks.any()))
        is_a_number = field.is_time or field.is_real or field.role == "weight"
        if says_nothing or name == "initial_setup" or not is_a_number or field.shape not in ("n", "mn"):
            continue
        if field.role == "moment":
            columns[name] = [None if ticks[job] == NEVER else named.units.moment(int(ticks[job])) for job in shown]
            continue
        for machine, row in enumerate(array.reshape(-1, instance.n)[:_SHOWN].tolist()):
            header = f"{name} on {named.machine_label(machine)}" if array.size > instance.n else name
            columns[header] = [None if row[job] == NEVER else row[job] for job in shown]
    title = "Jobs" if instance.n <= _SHOWN else f"The first {_SHOWN} jobs"
    return Table(title, list(columns), [list(row) for row in zip(*columns.values(), strict=True)], exact=True)


def _changeovers(named: NamedInstance) -> Table | None:
    instance = named.instance
    if not any(array.any() for name, array in instance.arrays().items() if name.endswith("setup")):
        return None
    shown = range(min(instance.n, _SHOWN))

    def row(before: int | None) -> list[Any]:
        times = [None if job == before else named.units.time(instance.setup_time(0, before, job)) for job in shown]
        return ["start" if before is None else str(named.job_label(before)), *times]

    on = f" on machine {named.machine_label(0)}" if instance.machines > 1 else ""
    headers = ["after", *(str(named.job_label(job)) for job in shown)]
    return Table(f"Changeovers between these jobs{on}", headers, [row(before) for before in (None, *shown)], exact=True)
