"""The relaxation without setups, which needs no arcs: the best way on depends on the time alone.

A path fills the horizon exactly, and never does one job twice in a row. Solving it takes n operations for each
step of time, against n² in a network. So it finds the first multipliers, and rules out most nodes before any arc
is made (Tanaka, Fujikuma and Araki 2009).
"""

import numpy as np

from schedlab_instances.model.schedule import Floats, Ints
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.shared.records import Records, item
from schedlab_solvers.tardiness.exact.grid import Grid, cost_at
from schedlab_solvers.tardiness.exact.multipliers import Evaluation
from schedlab_solvers.tardiness.exact.network import Cells
from schedlab_solvers.time_network.paths import NO_JOB, avoiding, new_values, note_way

_TIMES_PER_CLOCK_READING = 64
_EFFORT_PER_CELL = 2  # in arcs that take as long


class TimeRelaxation:
    def __init__(self, grid: Grid, clock: Clock) -> None:
        self._grid, self._clock = grid, clock
        self._ahead = new_values(grid.horizon + 1)  # by time

    def evaluate(self, multipliers: Floats) -> Evaluation | None:
        if not _solve_backwards(self._grid, self._ahead, multipliers, self._clock):
            return None
        visits = np.zeros(len(multipliers), np.int64)
        _count_visits(self._grid, self._ahead, visits)
        dual = float(self._ahead["best"][0] + multipliers.sum())
        return Evaluation(dual, visits, _EFFORT_PER_CELL * len(self._ahead) * len(multipliers))

    def shrink(self) -> int:
        return 0  # a cell costs less to solve than to skip

    def cells_on_good_paths(self, multipliers: Floats, needed: float) -> Cells | None:
        """Where a job can end on a path whose bound is at least `needed`; None if the clock ran out."""
        cells = np.zeros((len(self._ahead), len(multipliers)), bool)
        if self.evaluate(multipliers):
            needed -= multipliers.sum()
            _mark_forwards(self._grid, self._ahead, new_values(len(cells)), multipliers, needed, cells, self._clock)
        return cells if self._clock.remaining else None


@kernel
def _solve_backwards(grid: Grid, ahead: Records, multipliers: Floats, clock: Clock) -> bool:
    """A record's `start` takes the first job of the second-best way."""
    lengths, last = grid.steps[-1], item(ahead, grid.horizon)
    last.best = last.second = 0.0
    for time in range(grid.horizon - 1, -1, -1):
        if time % _TIMES_PER_CLOCK_READING == 0 and expired(clock):
            return False
        best = second = -np.inf
        best_job = second_job = NO_JOB
        for job in range(len(lengths)):
            end = time + item(lengths, job)
            if end <= grid.horizon:
                value = avoiding(ahead, end, job) - cost_at(grid, job, end) - item(multipliers, job)
                if value > best:
                    best, best_job, second, second_job = value, job, best, best_job
                elif value > second:
                    second, second_job = value, job
        record = item(ahead, time)
        record.best, record.via, record.second, record.start = best, best_job, second, second_job
    return True


@kernel
def _count_visits(grid: Grid, ahead: Records, visits: Ints) -> None:
    time, job = 0, NO_JOB
    while time < grid.horizon:
        job = ahead[time].start if ahead[time].via == job else ahead[time].via
        visits[job] += 1
        time += grid.steps[-1, job]


@kernel
def _mark_forwards(
    grid: Grid, ahead: Records, behind: Records, multipliers: Floats, needed: float, cells: Cells, clock: Clock
) -> None:
    lengths = grid.steps[-1]
    behind[0].best = behind[0].second = 0.0
    for time in range(grid.horizon):
        if time % _TIMES_PER_CLOCK_READING == 0 and expired(clock):
            return
        for job in range(len(lengths)):
            end = time + item(lengths, job)
            if end <= grid.horizon:
                value = avoiding(behind, time, job) - cost_at(grid, job, end) - item(multipliers, job)
                if value + avoiding(ahead, end, job) >= needed:
                    cells[end, job] = True
                    note_way(behind, end, job, value)
