"""A table with a due window, or with a cost of being early, poses the due-window problem."""

from schedlab_instances.model.errors import InputError
from schedlab_instances.model.scaling import build_exactly
from schedlab_instances.problems.due_windows.instance import DueWindowsInstance
from schedlab_instances.tables.instance import one_machine
from schedlab_instances.tables.instance.job_table import JobTable
from schedlab_instances.tables.instance.rules import Built, TableRules
from schedlab_instances.tables.vocabulary import shared_columns

_SIDES = ("window_start", "window_end")


def _poses(table: JobTable) -> bool:
    return any(map(table.has, (*_SIDES, "earliness_weight")))


def _build(table: JobTable) -> Built:
    arrays = {"processing": table.numbers("processing"), **_windows(table), **one_machine.setups(table, with_own=False)}
    if any(arrays.pop("initial_setup", ())):
        raise InputError("setups before the first job have no place in the due-windows problem")
    if table.has("setup") and any(own := table.numbers("setup", blank=0)):
        # Without release dates, a setup that is always paid is as good as processing.
        arrays["processing"] = [time + setup for time, setup in zip(arrays["processing"], own, strict=True)]
        table.note(f"{table.header('setup')} is counted as part of each job's processing time")
    for name, column in (("earliness_weight", "earliness_weight"), ("tardiness_weight", "weight")):
        if table.has(column):
            arrays[name] = table.numbers(column)
    if not table.has("earliness_weight"):
        table.note(f"a job that ends before {table.header('window_start')} costs 1 for each unit of time")
    return Built(*build_exactly(DueWindowsInstance, arrays))


def _windows(table: JobTable) -> one_machine.Arrays:
    """The due date stands in for a missing side."""
    if table.has("deadline") and (table.has("due") or table.has("window_end")):
        raise InputError("the due-windows problem has no place for deadline; leave it out (--column deadline=)")
    sides = {side: table.numbers(side) for side in _SIDES if table.has(side)}
    if len(sides) == len(_SIDES):
        if table.has("due"):
            window = " and ".join(f"'{table.header(side)}'" for side in _SIDES)
            raise InputError(
                f"column '{table.header('due')}' would play no part beside the window of {window}; "
                "leave it out (--column due=), or leave out the window (--column window_start= --column window_end=)"
            )
        return sides
    if sides and not table.has("due") and not table.has("deadline"):
        table.require(*_SIDES)
    return dict.fromkeys(_SIDES, one_machine.due_dates(table)) | sides


_COLUMNS = shared_columns(
    "processing", "due", "deadline", *_SIDES, "earliness_weight", "weight", "setup", "final_setup"
)
RULES = TableRules(_COLUMNS, _poses, _build)
