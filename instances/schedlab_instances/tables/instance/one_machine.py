"""The arrays that the problems of one machine read in the same way."""

from typing import Any

import numpy as np

from schedlab_instances.model.errors import InputError
from schedlab_instances.model.limits import check_size
from schedlab_instances.tables.instance.job_table import JobTable

Arrays = dict[str, Any]


def due_dates(table: JobTable) -> Any:
    """A deadline without a due date is taken as the due date."""
    if table.has("deadline") and not table.has("due"):
        table.note("the deadline is taken as the due date")
        return table.numbers("deadline")
    return table.numbers("due")


def has_due_and_deadline(table: JobTable) -> bool:
    return table.has("due") and table.has("deadline")


def setups(table: JobTable, with_own: bool = True) -> Arrays:
    """`setup` and `initial_setup`, as far as the table gives them. A job's own setup is paid after any job."""
    check_size(len(table.jobs))
    arrays: Arrays = {}
    if changeovers := table.changeovers():
        between, initial = changeovers.by_job()
        arrays["setup"] = between[0]
        if initial.any():
            arrays["initial_setup"] = initial[0]
    if table.has("initial_setup"):
        if "initial_setup" in arrays:
            raise InputError("setups before the first job are given twice")
        arrays["initial_setup"] = table.numbers("initial_setup", blank=0)
    if with_own and table.has("setup") and any(own := table.numbers("setup", blank=0)):
        _note_own_setups(table)
        arrays["setup"] = arrays.get("setup", np.zeros((len(own), 1), np.int64)) + np.array(own)
        arrays["initial_setup"] = np.array(arrays.get("initial_setup", 0)) + np.array(own)
    return arrays


def _note_own_setups(table: JobTable) -> None:
    header = table.header("setup")
    note = f"{header} is paid before every job" + (", on top of the changeovers" if table.has_changeovers else "")
    if table.has("family") and not table.has_changeovers:
        note += f'; to pay it only when the family changes: --column "family_setup={header}"'
    table.note(note)
