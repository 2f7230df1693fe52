"""A schedule as lists of jobs, in the user's own names and units."""

from typing import Any, NamedTuple

from schedlab_dashboards.tables import Table
from schedlab_instances.model.checker import setups_of
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.model.schedule import Schedule


class Operation(NamedTuple):
    """In ticks. Jobs and machines count from 0."""

    job: int
    machine: int
    start: int
    end: int
    setup: int


def operations_of(named: NamedInstance, schedule: Schedule) -> list[Operation]:
    """Machine by machine, in order."""
    columns = (*(column.tolist() for column in schedule), setups_of(named.instance, schedule))
    return sorted(map(Operation, *columns), key=lambda one: (one.machine, one.start, one.end))


def schedule_table(named: NamedInstance, schedule: Schedule, title: str = "") -> Table:
    """A row for each operation, and then for each rejected job."""
    instance, units = named.instance, named.units
    operations = operations_of(named, schedule)
    last = {one.job: one for one in sorted(operations, key=lambda one: one.end)}

    def due_date(job: int) -> Any:
        due = instance.due_window(job)[1]
        return None if due is None else units.moment(due)

    rows: list[list[Any]] = []
    for one in operations:
        (opens, due), completion = instance.due_window(one.job), last[one.job].end
        late = 0 if due is None else max(0, completion - due)
        early = 0 if opens is None else max(0, opens - completion)
        timing = [units.time(one.setup), units.moment(one.start), units.moment(one.end), due_date(one.job)]
        # An order on several machines is charged once, where it is completed.
        value = units.objective(instance.job_value(one.job, one.end)) if one is last[one.job] else None
        status = "late" if late else "early" if early else "on time"
        labels = [named.job_label(one.job), named.machine_label(one.machine)]
        rows.append([*labels, *timing, units.time(late - early), value, status])
    for job in sorted(set(range(instance.n)) - last.keys()):
        rows.append([named.job_label(job), *[None] * 4, due_date(job), None, None, "rejected"])
    value_header = "revenue" if instance.maximise else "cost"
    headers = ["job", "machine", "setup", "start", "end", "due", "lateness", value_header, "status"]
    return Table(title, headers, rows, exact=True)


def machine_lists(named: NamedInstance, schedule: Schedule) -> list[Table]:
    """What each machine's operator needs, under the machine's name."""
    whole = schedule_table(named, schedule)
    shown = ["job", "setup", "start", "end"]
    if any(row[whole.headers.index("due")] is not None for row in whole.rows):
        shown += ["due", "lateness", "status"]
    lanes: list[list[list[Any]]] = [[] for _ in range(named.instance.machines)]
    for one, row in zip(operations_of(named, schedule), whole.rows, strict=False):
        lanes[one.machine].append([row[whole.headers.index(header)] for header in shown])
    titles = named.machine_names or [f"Machine {machine + 1}" for machine in range(len(lanes))]
    return [Table(title, shown, rows, exact=True) for title, rows in zip(titles, lanes, strict=True)]
