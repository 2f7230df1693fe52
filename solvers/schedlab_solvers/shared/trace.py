"""The record of a run's improvements, filled by kernels."""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Floats, Ints
from schedlab_solvers.shared.clock import Clock, elapsed
from schedlab_solvers.shared.jit import kernel

_CAPACITY = 512


class Trace(NamedTuple):
    seconds: Floats
    objective: Floats
    length: Ints

    def points(self) -> list[tuple[float, float]]:
        length = self.length[0]
        return list(zip(self.seconds[:length].tolist(), self.objective[:length].tolist(), strict=True))


def new_trace() -> Trace:
    return Trace(np.empty(_CAPACITY), np.empty(_CAPACITY), np.zeros(1, np.int64))


@kernel
def record(trace: Trace, clock: Clock, objective: float) -> None:
    """Add an improvement. A full trace drops every other point, and so always keeps its first and last."""
    length = trace.length[0]
    if length == _CAPACITY:
        length //= 2
        for point in range(length):
            trace.seconds[point] = trace.seconds[2 * point]
            trace.objective[point] = trace.objective[2 * point]
    trace.seconds[length] = elapsed(clock)
    trace.objective[length] = objective
    trace.length[0] = length + 1
