"""A table with a processing time on each of several machines poses the customer order problem."""

from schedlab_instances.model.errors import InputError
from schedlab_instances.model.limits import check_size
from schedlab_instances.model.scaling import build_exactly
from schedlab_instances.problems.orders.instance import OrdersInstance
from schedlab_instances.tables.instance import one_machine
from schedlab_instances.tables.instance.job_table import JobTable
from schedlab_instances.tables.instance.rules import Built, TableRules
from schedlab_instances.tables.vocabulary import shared_columns


def _poses(table: JobTable) -> bool:
    dates = [name for name in ("due", "deadline") if table.has(name)]
    is_filled = len(dates) == 1 and not table.has_blanks(dates[0]) and not table.has_blanks("processing")
    return bool(table.machines) and is_filled


def _build(table: JobTable) -> Built:
    if one_machine.has_due_and_deadline(table):
        raise InputError("the orders problem has no place for deadline; leave it out (--column deadline=)")
    times = table.times_by_machine()
    check_size(len(table.jobs), len(times))
    if table.has_blanks("processing"):
        table.note("a blank time is taken as 0")
    arrays = {"processing": [[time or 0 for time in row] for row in times], "due": one_machine.due_dates(table)}
    if changeovers := table.changeovers(table.machines):
        between, initial = changeovers.by_job()
        if initial.any():
            raise InputError("setups before the first job have no place in the orders problem")
        arrays["setup"] = between.repeat(len(times) // len(between), axis=0)
    table.note("every order needs every machine; if each job needs only one of them, add --problem parallel")
    return Built(*build_exactly(OrdersInstance, arrays), tuple(table.machines) or None)


RULES = TableRules(shared_columns("processing", "due", "deadline"), _poses, _build, several_machines=True)
