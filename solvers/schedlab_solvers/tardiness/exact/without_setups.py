"""The relaxation without setups, which needs no arcs: the best way on depends on the time alone.

A path fills the horizon exactly, and never does one job twice in a row. Solving it takes n operations for each
step of time, against n² in a network. So it finds the first multipliers, and rules out most nodes before any arc
is made (Tanaka, Fujikuma and Araki 2009).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schedlab_instances.model.schedule import Floats, Ints
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.shared.records import Records, item
from schedlab_solvers.tardiness.exact.branch import Branch, Context
from schedlab_solvers.tardiness.exact.grid import Grid, cost_at
from schedlab_solvers.tardiness.exact.multipliers import Evaluation
from schedlab_solvers.tardiness.exact.network import Cells
from schedlab_solvers.time_network.paths import NO_JOB, avoiding, new_values, note_way

_TIMES_PER_CLOCK_READING = 64
_EFFORT_PER_START = 2  # in arcs that take as long


class _Starts(NamedTuple):
    """The jobs that may start at each time are `jobs[time, :number[time]]`."""

    jobs: NDArray[np.int16]
    number: Ints


class TimeRelaxation:
    def __init__(self, context: Context, branch: Branch) -> None:
        self._context, self._branch = context, branch
        self._grid, self._clock = context.grid, context.best.clock
        self._ahead = new_values(self._grid.horizon + 1)  # by time
        # With the shortest jobs first, those that fit before the horizon stand at the front.
        times, lengths = np.arange(self._grid.horizon), self._grid.steps[-1]
        shortest_first = np.argsort(lengths, kind="stable").astype(np.int16)
        fitting = np.searchsorted(lengths[shortest_first], self._grid.horizon - times, side="right")
        self._starts = _Starts(np.tile(shortest_first, (len(times), 1)), fitting)

    def evaluate(self, multipliers: Floats) -> Evaluation | None:
        if not _solve_backwards(self._grid, self._starts, self._ahead, multipliers, self._clock):
            return None
        dual, visits = float(self._ahead["best"][0] + multipliers.sum()), np.zeros(len(multipliers), np.int64)
        if dual > -math.inf:
            _count_visits(self._grid, self._ahead, visits)
        return Evaluation(dual, visits, _EFFORT_PER_START * int(self._starts.number.sum()))

    def dual(self, multipliers: Floats) -> float:
        evaluation = self.evaluate(multipliers)
        return evaluation.dual if evaluation else math.inf

    def shrink(self) -> int:
        multipliers = self._branch.multipliers
        evaluation = self.evaluate(multipliers)
        if evaluation is None:
            return 0
        needed, behind = self._context.needed(multipliers) - multipliers.sum(), new_values(len(self._ahead))
        _keep_good_starts(self._grid, self._starts, self._ahead, behind, multipliers, needed, self._clock)
        return 2 * evaluation.effort

    def cells(self) -> Cells:
        """Where a job can still end."""
        cells = np.zeros((len(self._ahead), len(self._grid.jobs)), bool)
        _mark_ends(self._grid, self._starts, cells)
        return cells


@kernel
def _solve_backwards(grid: Grid, starts: _Starts, ahead: Records, multipliers: Floats, clock: Clock) -> bool:
    """False if the clock ran out. A record's `start` takes the first job of the second-best way."""
    lengths, last = grid.steps[-1], item(ahead, grid.horizon)
    last.best = last.second = 0.0
    for time in range(grid.horizon - 1, -1, -1):
        if time % _TIMES_PER_CLOCK_READING == 0 and expired(clock):
            return False
        best = second = -np.inf
        best_job = second_job = NO_JOB
        for job in starts.jobs[time, : starts.number[time]]:
            end = time + item(lengths, job)
            value = avoiding(ahead, end, job) - cost_at(grid, job, end) - item(multipliers, job)
            if value > best:
                second, second_job = best, best_job
                best, best_job = value, job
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
def _keep_good_starts(
    grid: Grid, starts: _Starts, ahead: Records, behind: Records, multipliers: Floats, needed: float, clock: Clock
) -> None:
    """Keep the starts on paths worth at least `needed`. If the clock runs out, the later times keep all of theirs."""
    lengths = grid.steps[-1]
    behind[0].best = behind[0].second = 0.0
    for time in range(grid.horizon):
        if time % _TIMES_PER_CLOCK_READING == 0 and expired(clock):
            return
        kept = 0
        for job in starts.jobs[time, : starts.number[time]]:
            end = time + item(lengths, job)
            value = avoiding(behind, time, job) - cost_at(grid, job, end) - item(multipliers, job)
            if value + avoiding(ahead, end, job) >= needed:
                starts.jobs[time, kept] = job
                kept += 1
                note_way(behind, end, job, value)
        starts.number[time] = kept


@kernel
def _mark_ends(grid: Grid, starts: _Starts, cells: Cells) -> None:
    for time in range(grid.horizon):
        for job in starts.jobs[time, : starts.number[time]]:
            cells[time + grid.steps[-1, job], job] = True
