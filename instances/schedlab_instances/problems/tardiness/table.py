"""A table with a due date for every job poses the tardiness problem."""

from schedlab_instances.model.errors import InputError
from schedlab_instances.model.scaling import build_exactly
from schedlab_instances.problems.tardiness.instance import TardinessInstance
from schedlab_instances.tables.instance import one_machine
from schedlab_instances.tables.instance.job_table import JobTable
from schedlab_instances.tables.instance.rules import Built, TableRules
from schedlab_instances.tables.vocabulary import shared_columns


def _poses(table: JobTable) -> bool:
    dates = [name for name in ("due", "deadline") if table.has(name)]
    is_early_costly = table.has("earliness_weight")
    return len(dates) == 1 and not table.has_blanks(dates[0]) and not is_early_costly


def _build(table: JobTable) -> Built:
    if one_machine.has_due_and_deadline(table):
        raise InputError("the tardiness problem has no place for deadline; leave it out (--column deadline=)")
    arrays = {"processing": table.numbers("processing"), "due": one_machine.due_dates(table)}
    if table.has("weight"):
        arrays["weight"] = table.numbers("weight")
    return Built(*build_exactly(TardinessInstance, arrays | one_machine.setups(table)))


# A setup after the last job makes no job late.
_COLUMNS = shared_columns("processing", "due", "deadline", "weight", "setup", "initial_setup", "final_setup")
RULES = TableRules(_COLUMNS, _poses, _build)
