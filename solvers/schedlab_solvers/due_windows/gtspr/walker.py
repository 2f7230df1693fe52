"""The current sequence of GTSPR, and the cost of its neighbours (section 4.4)."""

from typing import Any, NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.due_windows.timeline import Timeline, exchange_cost, new_timeline, refresh, swap_cost
from schedlab_solvers.due_windows.timing import Timer, time_sequence
from schedlab_solvers.sequencing.exchange import Exchange, apply, is_adjacent
from schedlab_solvers.shared.clock import Clock
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.moves import copy_into
from schedlab_solvers.shared.records import changeable
from schedlab_solvers.shared.rng import Stream


class Walker(NamedTuple):
    """The current sequence, and what its searches need."""

    line: Timeline
    timer: Timer
    from_scratch: bool  # time every neighbour in full, as the paper does
    trial: Ints  # room for a neighbour that is timed from scratch
    pinned_before: Ints  # by position, how many earlier positions path relinking has fixed
    state: Any  # `cost` of the current sequence, and `moves`, the number of neighbours priced so far
    stream: Stream
    clock: Clock
    patience: int  # MRDmax

    @property
    def sequence(self) -> Ints:
        """The jobs in order. After a change to it, call `settle`."""
        return self.line.job[1:-1]

    @property
    def cost(self) -> float:
        return float(self.state.cost)

    def go_to(self, sequence: Ints) -> None:
        self.sequence[:] = sequence
        settle(self, 1)

    def pin(self, pinned: Ints) -> None:
        """From now on, no move may shift a job whose entry is true."""
        self.pinned_before[2:-1] = np.cumsum(pinned)


def new_walker(timer: Timer, setup: Ints, from_scratch: bool, stream: Stream, clock: Clock, patience: int) -> Walker:
    line = new_timeline(setup, timer.jobs, prices=not from_scratch)
    pinned_before = np.zeros(len(line.job) + 1, np.int64)
    state = changeable(cost=0, moves=0)
    return Walker(line, timer, from_scratch, line.job.copy(), pinned_before, state, stream, clock, patience)


@kernel
def settle(walker: Walker, first: int) -> None:
    """Catch up after the jobs from position `first` on have changed."""
    if walker.from_scratch:
        walker.state.cost = time_sequence(walker.timer, walker.line.job[1:-1])
    else:
        walker.state.cost = refresh(walker.line, first)


@kernel
def make_move(walker: Walker, move: Exchange) -> None:
    apply(walker.line.job, move)
    settle(walker, move.first)


@inlined
def neighbour_cost(walker: Walker, move: Exchange, limit: int) -> int:
    """The cost after the move; any value ≥ `limit` if it is not below that."""
    if walker.from_scratch:
        return _time_neighbour(walker.timer, walker.line.job, walker.trial, move)
    if is_adjacent(move):
        return exchange_cost(walker.line, move.first, move.second, move.stop, limit)
    return swap_cost(walker.line, move.first, move.second, limit)


@kernel
def _time_neighbour(timer: Timer, job: Ints, trial: Ints, move: Exchange) -> int:
    copy_into(trial, job)
    apply(trial, move)
    return time_sequence(timer, trial[1:-1])
