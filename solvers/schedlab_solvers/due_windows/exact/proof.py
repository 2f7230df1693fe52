"""A proof for small instances: the dynamic program of Held and Karp (1962), with a cost curve for each state.

The idea is that idle time makes the cost of a set of jobs depend on when they must be done, so a state holds that
whole function. It is piecewise linear, so the work does not grow with the horizon. The invariant is that a curve
never lies below a cost that some schedule attains, and is exact wherever a schedule that beats the incumbent passes.
"""

import math
from collections.abc import Iterator

import numpy as np

from schedlab_instances.problems.due_windows.instance import DueWindowsInstance
from schedlab_solvers.due_windows.exact.curves import IMPOSSIBLE, NEVER, new_pieces
from schedlab_solvers.due_windows.exact.subsets import OUT_OF_ROOM, Table, fill, trace_back
from schedlab_solvers.shared.incumbent import Incumbent, offer
from schedlab_solvers.shared.records import records

_MOST_JOBS = 20  # the index of the curves then takes 80 MiB
_MOST_PIECES = 2**25  # 768 MiB, which only the hardest instances near that size touch
_LONGEST_CURVE = 2**14
_SETS_PER_PIECE_OF_WORK = 256  # a few milliseconds
_EFFORT_PER_PIECE, _EFFORT_PER_CALL = 5, 4000
_LEAST_EFFORT_PER_STATE = 20  # where the incumbent prunes nearly all


class Proof:
    def __init__(self, instance: DueWindowsInstance, best: Incumbent) -> None:
        self._instance, self._best = instance, best
        self._is_complete = False
        self.counters: dict[str, float] = {}

    @property
    def bound(self) -> float | None:
        return self._best.cost if self._is_complete else None

    def least_effort(self) -> float:
        n = self._instance.n
        return _LEAST_EFFORT_PER_STATE * n * (1 << n) if n <= _MOST_JOBS else math.inf

    def steps(self) -> Iterator[int]:
        """Yields the effort of each small piece of work. Ends without a proof if the curves outgrow their room."""
        n = self._instance.n
        table, used = _new_table(self._instance), 2
        for first in range(1, 2**n, _SETS_PER_PIECE_OF_WORK):
            stop = min(first + _SETS_PER_PIECE_OF_WORK, 2**n)
            used, looked_at = fill(table, first, stop, used, int(self._best.cost))
            if used == OUT_OF_ROOM:
                return
            yield _EFFORT_PER_PIECE * looked_at + _EFFORT_PER_CALL
        sequence = np.empty(n, np.int64)
        cost = trace_back(table, sequence)
        if cost != IMPOSSIBLE:
            offer(self._best, sequence, float(cost))
        self._is_complete = True


def _new_table(instance: DueWindowsInstance) -> Table:
    n = instance.n
    duration = np.vstack([instance.setup, np.zeros(n, np.int64)]) + instance.processing
    shortest = duration[:n].min(axis=0, where=~np.eye(n, dtype=bool), initial=duration.max())
    jobs = records(
        n,
        opens=instance.window_start,
        closes=instance.window_end,
        earliness=instance.earliness_weight,
        tardiness=instance.tardiness_weight,
        shortest=shortest,
    )
    pieces, last_jobs = new_pieces(min(_MOST_PIECES, _LONGEST_CURVE * 2**n)), np.zeros(2**n, np.int32)
    pieces[:2] = [(0, 0, 0), (NEVER, 0, 0)]
    last_jobs[0] = 1 << n
    curve = np.zeros((2**n, n + 1), np.int32)
    return Table(jobs, duration, pieces, curve, last_jobs, new_pieces(_LONGEST_CURVE), new_pieces(_LONGEST_CURVE))
