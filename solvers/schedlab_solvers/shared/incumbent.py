"""The best sequence of a run, with the trace of how it was reached."""

import math
from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Floats, Ints, Schedule
from schedlab_solvers.shared.clock import Clock
from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.shared.moves import copy_into
from schedlab_solvers.shared.trace import Trace, new_trace, record
from schedlab_solvers.solver import Outcome


class Incumbent(NamedTuple):
    sequence: Ints
    costs: Floats  # one entry, as an array so that kernels can change it
    trace: Trace
    clock: Clock

    @property
    def cost(self) -> float:
        return float(self.costs[0])


def new_incumbent(length: int, clock: Clock) -> Incumbent:
    return Incumbent(np.arange(length), np.full(1, math.inf), new_trace(), clock)


def cost_outcome(schedule: Schedule, best: Incumbent, bound: float | None = None, **counters: float) -> Outcome:
    """The outcome of minimising a cost that cannot be negative."""
    optimal = best.cost <= (bound or 0)
    return Outcome(schedule, best.cost, best.cost if optimal else bound, optimal, best.trace.points(), counters)


@kernel
def offer(best: Incumbent, sequence: Ints, cost: float) -> None:
    if cost < best.costs[0]:
        best.costs[0] = cost
        copy_into(best.sequence, sequence)
        record(best.trace, best.clock, float(cost))
