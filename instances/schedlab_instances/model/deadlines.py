"""The fault of a schedule that keeps every rule but its hard deadlines."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from schedlab_instances.model.errors import InfeasibleScheduleError
from schedlab_instances.model.named_instance import NamedInstance


class Miss(NamedTuple):
    job: int
    end: int
    deadline: int


class MissedDeadlinesError(InfeasibleScheduleError):
    """Keeps the jobs at fault, so that whoever knows their names and units can tell the user."""

    def __init__(self, misses: Sequence[Miss]) -> None:
        super().__init__(misses)
        self.misses = tuple(misses)

    def __str__(self) -> str:
        return describe_misses(self.misses)


def describe_misses(misses: Sequence[Miss], named: NamedInstance | None = None) -> str:
    """Each job with its end and its deadline; with `named`, in the user's names and units."""

    def moment(ticks: int) -> str:
        shown = named.units.moment(ticks) if named else ticks
        if isinstance(shown, datetime):
            return shown.isoformat(" ").removeprefix("0001-01-01 ").removesuffix(":00" if not shown.tzinfo else "")
        return f"{shown:.15g}"

    return "; ".join(
        f"job {named.job_label(job) if named else job + 1} ends at {moment(end)}, after its deadline {moment(deadline)}"
        for job, end, deadline in misses
    )
