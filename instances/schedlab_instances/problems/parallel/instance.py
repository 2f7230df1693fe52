"""Each job runs on one of several machines; minimise a mix of tardiness, completion, makespan and setup time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np

from schedlab_instances.model.errors import FieldError
from schedlab_instances.model.fields import Mix, Spans, declare
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.limits import NEVER
from schedlab_instances.model.schedule import Ints
from schedlab_instances.model.working_time import WorkingTime
from schedlab_instances.problems.parallel.changeovers import SHORT_FORM, Changeovers


class Objective(NamedTuple):
    """The weight of each term."""

    tardiness: int  # Σ wT
    completion: int  # Σ wC
    makespan: int
    setup: int  # the total setup time


@dataclass(frozen=True, eq=False, kw_only=True)
class ParallelInstance(Instance):
    """NEVER stands for the time of a job on a machine that cannot do it, and for a date that a job lacks.

    Setups are given as `setup`, or in the short form of `Changeovers`. Either way `setup_time` and `changeovers`
    are cheap, and `setup` is the full array, which is worked out when it is first asked for.
    """

    problem: ClassVar[str] = "parallel"
    one_machine_per_job: ClassVar[bool] = True

    processing: Ints = declare("duration", "mn", nullable=True)
    setup: Ints = declare("duration", "mnn", optional=True)  # [machine, predecessor, successor]
    family: Ints = declare("index", optional=True)
    family_setup: Ints = declare("duration", "gff", optional=True)
    job_setup: Ints = declare("duration", optional=True)
    initial_setup: Ints = declare("duration", "mn", default=0)
    final_setup: Ints = declare("duration", "mn", default=0)
    release: Ints = declare("moment", default=0)
    due: Ints = declare("moment", default=NEVER, signed=True, nullable=True)
    weight: Ints = declare("weight", default=1)
    deadline: Ints = declare("moment", default=NEVER, signed=True, nullable=True)
    breaks: Ints = declare(Spans())
    objective: Ints = declare(Mix(terms=Objective._fields, weighted=("tardiness", "completion")))

    if not TYPE_CHECKING:  # or every misspelt attribute would pass as typed

        def __getattr__(self, name: str) -> Ints:
            if name == "setup":
                return self._full_setup
            if name in SHORT_FORM:
                return getattr(self.changeovers, name)
            raise AttributeError(f"'{type(self).__name__}' object has no attribute '{name}'")

    @classmethod
    def with_defaults(cls, given: Mapping[str, Any]) -> Mapping[str, Any]:
        has_due_dates = any(due not in (None, NEVER) for due in np.ravel(given.get("due", ())))
        return {"objective": {"tardiness" if has_due_dates else "makespan": 1}, **given}

    def validate(self) -> None:
        if (homeless := np.flatnonzero(~self.eligible.any(axis=0))).size:
            raise FieldError("processing", int(homeless[0]), "is missing on every machine")
        self.changeovers.validate(self.machines)

    def spelt_out(self) -> "ParallelInstance":
        arrays = {name: array for name, array in self.arrays().items() if name not in SHORT_FORM}
        return ParallelInstance(**arrays | {"setup": self.setup})

    @cached_property
    def changeovers(self) -> Changeovers:
        return Changeovers.of(self.n, self.arrays())

    @cached_property
    def terms(self) -> Objective:
        """`objective`, by name."""
        return Objective(*self.objective.tolist())

    @property
    def eligible(self) -> Any:
        """[machine, job]: whether the machine can do the job."""
        return self.processing != NEVER

    @cached_property
    def most_work(self) -> Ints:
        """[machine]: bounds the working time of any sequence."""
        longest = self.processing + np.maximum(self.changeovers.longest_into(), self.initial_setup)
        work: Ints = np.where(self.eligible, longest, 0).sum(axis=1) + self.final_setup.max(axis=1)
        return work

    @cached_property
    def horizon(self) -> int:
        paused = (self.breaks[:, :, 1] - self.breaks[:, :, 0]).sum(axis=1)
        overdue = max(0, -self.due.min(), -self.deadline.min())
        return int(self.release.max() + (self.most_work + paused).max() + overdue)

    @property
    def worst_objective(self) -> int:
        tardiness, completion, makespan, setup = self.terms
        return self.horizon * ((tardiness + completion) * int(self.weight.sum()) + makespan + setup * self.machines)

    def can_run(self, machine: int, job: int) -> bool:
        return self.duration(machine, job) != NEVER

    def working_time(self, machine: int) -> WorkingTime[int]:
        return self._working_times[machine]

    def duration(self, machine: int, job: int) -> int:
        return int(self.processing[machine, job])

    def setup_time(self, machine: int, previous: int | None, job: int) -> int:
        if previous is None:
            return int(self.initial_setup[machine, job])
        return self.changeovers.between(machine, previous, job)

    def closing_time(self, machine: int, last: int) -> int:
        return int(self.final_setup[machine, last])

    def availability(self, job: int) -> tuple[int, int | None]:
        return int(self.release[job]), _date(self.deadline[job])

    def due_window(self, job: int) -> tuple[int | None, int | None]:
        return None, _date(self.due[job])

    def job_value(self, job: int, completion: int) -> float:
        tardiness = max(0, completion - int(self.due[job]))
        return int(self.weight[job]) * (self.terms.tardiness * tardiness + self.terms.completion * completion)

    def shop_value(self, lanes: Sequence[Sequence[tuple[int, int]]]) -> int:
        makespan = setups = 0
        for machine, lane in enumerate(lanes):
            if lane:
                (first, _), (last, end) = lane[0], lane[-1]
                closing = self.closing_time(machine, last)
                makespan = max(makespan, self.working_time(machine).finish(end, closing))
                setups += self.setup_time(machine, None, first) + closing
                setups += sum(self.setup_time(machine, previous, job) for (previous, _), (job, _) in pairwise(lane))
        return self.terms.makespan * makespan + self.terms.setup * setups

    @cached_property
    def _working_times(self) -> list[WorkingTime[int]]:
        return [WorkingTime(breaks) for breaks in self.breaks.tolist()]

    @cached_property
    def _full_setup(self) -> Ints:
        return self.changeovers.expanded(self.machines)


def _date(ticks: np.int64) -> int | None:
    return None if ticks == NEVER else int(ticks)
