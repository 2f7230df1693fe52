"""What a plan adds up to, and what it saves against the plans that people make without a solver."""

from typing import Any, NamedTuple

from schedlab_dashboards.tables import Table
from schedlab_instances.model import checker
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.limits import NEVER
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.model.schedule import Schedule


class MachineTotals(NamedTuple):
    jobs: int
    processing: int
    changeover: int  # with the setups before the first job and after the last
    finish: int
    open_time: int  # outside its breaks, until the last machine finishes


def machine_totals(instance: Instance, schedule: Schedule) -> list[MachineTotals]:
    totals = []
    for machine, lane in enumerate(checker.lanes_of(instance, schedule)):
        jobs = [job for _, _, job in lane]
        closing = instance.closing_time(machine, jobs[-1]) if jobs else 0
        changeover = sum(instance.setup_time(machine, *pair) for pair in zip([None, *jobs], jobs, strict=False))
        finish = instance.working_time(machine).finish(lane[-1][1], closing) if jobs else 0
        processing = sum(instance.duration(machine, job) for job in jobs)
        totals.append(MachineTotals(len(jobs), processing, changeover + closing, finish, 0))
    makespan = max(one.finish for one in totals)
    return [one._replace(open_time=instance.working_time(at).open_until(makespan)) for at, one in enumerate(totals)]


def utilisation(*machines: MachineTotals) -> float:
    """The percentage of their open time in which the machines process jobs."""
    return round(100 * sum(one.processing for one in machines) / max(1, sum(one.open_time for one in machines)), 1)


def machines_table(named: NamedInstance, schedule: Schedule) -> Table:
    units = named.units
    rows = [
        [
            named.machine_label(machine),
            one.jobs,
            units.time(one.processing),
            units.time(one.changeover),
            units.moment(one.finish) if one.jobs else None,
            utilisation(one),
        ]
        for machine, one in enumerate(machine_totals(named.instance, schedule))
    ]
    return Table(
        "Machines", ["machine", "jobs", "processing", "changeover", "finish", "utilisation %"], rows, exact=True
    )


def totals_table(named: NamedInstance, schedule: Schedule) -> Table:
    """Each yardstick takes the jobs in its order, and gives each to the machine where it ends first."""
    instance = named.instance
    due = [NEVER if date is None else date for _, date in map(instance.due_window, range(instance.n))]
    yardsticks = {"given order": list(range(instance.n))}
    if min(due) < NEVER:
        yardsticks["earliest due date"] = sorted(range(instance.n), key=due.__getitem__)
    own = _measures(named, schedule, due)
    others = [_measures(named, checker.schedule_of(instance, order), due) for order in yardsticks.values()]
    more_is_better = {"utilisation %", *(["objective"] if instance.maximise else [])}
    rows = []
    for name, value in own.items():
        row: list[Any] = [name, value]
        for other in others:
            row += [other[name], round((value - other[name]) * (1 if name in more_is_better else -1), 9)]
        if name not in ("rejected jobs", "missed deadlines") or any(row[1:]):
            rows.append(row)
    headers = ["total", "this plan", *(header for name in yardsticks for header in (name, "gain"))]
    return Table("Totals", headers, rows, exact=True)


def _measures(named: NamedInstance, schedule: Schedule, due: list[int]) -> dict[str, float]:
    instance, units = named.instance, named.units
    lanes, machines = checker.lanes_of(instance, schedule), machine_totals(instance, schedule)
    ends = checker.completions(lanes)
    lateness = [end - due[job] for job, end in ends.items() if end > due[job]]
    of_due_dates = {"late jobs": len(lateness), "lateness": units.time(sum(lateness))}
    return {
        "objective": units.objective(checker.objective_of(instance, lanes)),
        "rejected jobs": instance.n - len(ends),
        "missed deadlines": len(checker.missed_deadlines(instance, lanes)),
        **(of_due_dates if min(due) < NEVER else {}),
        "changeover time": units.time(sum(one.changeover for one in machines)),
        "makespan": units.time(max(one.finish for one in machines)),
        "utilisation %": utilisation(*machines),
    }
