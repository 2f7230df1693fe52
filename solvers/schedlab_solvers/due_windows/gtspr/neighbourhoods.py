"""The moves of GTSPR: random and complete scans of swaps and of block relocations.

Neighbourhood 0 is the swap, and neighbourhood k the relocation of a block of k jobs.
"""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.due_windows.timeline import Timeline, exchange_cost, new_timeline, refresh, swap_cost
from schedlab_solvers.due_windows.timing import Timer, time_sequence
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.moves import copy_into, exchange_blocks
from schedlab_solvers.shared.records import item
from schedlab_solvers.shared.rng import Stream, below

SWAP, RELOCATION = 0, 1
NO_COST = 2**62


class Walker(NamedTuple):
    """The current sequence, and what its searches need."""

    line: Timeline
    timer: Timer
    from_scratch: bool
    trial: Ints
    pinned: Ints  # by position, how many positions before it path relinking has fixed
    tally: Ints  # the current cost, and the neighbours priced so far
    stream: Stream
    clock: Clock
    patience: int  # MRDmax


class Tabu(NamedTuple):
    until: Ints  # by arc, the tick up to which no move may create it...
    now: int
    aspiration: int  # ...unless it costs less than this


def new_walker(timer: Timer, from_scratch: bool, stream: Stream, clock: Clock, patience: int) -> Walker:
    line = new_timeline(timer)
    pinned, tally = np.zeros(len(line.job) + 1, np.int64), np.zeros(2, np.int64)
    return Walker(line, timer, from_scratch, line.job.copy(), pinned, tally, stream, clock, patience)


@kernel
def settle(walker: Walker, first: int) -> int:
    """Catch up after the jobs from position `first` on have changed; returns the cost."""
    line = walker.line
    walker.tally[0] = time_sequence(walker.timer, line.job[1:-1]) if walker.from_scratch else refresh(line, first)
    return int(walker.tally[0])


@inlined
def _cuts(length: int, source: int, target: int) -> tuple[int, int, int, int]:
    """The blocks to exchange, so that the block at `source` comes to start at `target`."""
    if length == SWAP:
        return min(source, target), min(source, target) + 1, max(source, target), max(source, target) + 1
    if target < source:
        return target, source, source, source + length
    return source, source + length, source + length, target + length


@kernel
def make_move(walker: Walker, length: int, source: int, target: int) -> None:
    first, first_stop, second, stop = _cuts(length, source, target)
    exchange_blocks(walker.line.job, first, first_stop, second, stop)
    settle(walker, first)


@kernel
def _time_neighbour(timer: Timer, job: Ints, trial: Ints, cuts: tuple[int, int, int, int]) -> int:
    copy_into(trial, job)
    exchange_blocks(trial, cuts[0], cuts[1], cuts[2], cuts[3])
    return time_sequence(timer, trial[1:-1])


@inlined
def _price(walker: Walker, cuts: tuple[int, int, int, int], limit: int) -> int:
    first, first_stop, second, stop = cuts
    if walker.from_scratch:
        return _time_neighbour(walker.timer, walker.line.job, walker.trial, cuts)
    if first_stop == second:
        return exchange_cost(walker.line, first, second, stop, limit)
    return swap_cost(walker.line, first, second, limit)


@inlined
def _is_pinned(walker: Walker, length: int, source: int, target: int) -> bool:
    pinned = walker.pinned
    if length == SWAP:
        return bool(item(pinned, source + 1) - item(pinned, source) + item(pinned, target + 1) - item(pinned, target))
    return bool(item(pinned, max(source, target) + length) - item(pinned, min(source, target)))


@kernel
def random_descent(walker: Walker, length: int, first_only: bool) -> bool:
    """Take each random move that improves, until MRDmax in a row do not. Says whether any did."""
    places = len(walker.line.job) - 1 - max(length, 1)
    failures, improved = 0, False
    while failures < walker.patience and places > 1 and not (failures & 63 == 0 and expired(walker.clock)):
        source = 1 + below(walker.stream, places)
        target = 1 + below(walker.stream, places - 1)
        target += target >= source
        failures += 1
        if _is_pinned(walker, length, source, target):
            continue
        walker.tally[1] += 1
        if _price(walker, _cuts(length, source, target), walker.tally[0]) < walker.tally[0]:
            make_move(walker, length, source, target)
            failures, improved = 0, True
            if first_only:
                break
    return improved


@kernel
def best_neighbour(walker: Walker, length: int, limit: int, tabu: Tabu) -> tuple[int, int]:
    """The source and target of the best allowed move below `limit`, or zeros. Near moves come first."""
    job, best, priced = walker.line.job, (0, 0), 0
    places = len(job) - 1 - max(length, 1)
    for distance in range(1, places):
        if expired(walker.clock):
            break
        for left in range(1, places + 1 - distance):
            for direction in range(1 if length in (SWAP, distance) else 2):
                source, target = (left + distance, left) if direction else (left, left + distance)
                if _is_pinned(walker, length, source, target):
                    continue
                cuts, priced = _cuts(length, source, target), priced + 1
                barred = tabu.now > 0 and _creates_tabu_arc(job, cuts, tabu)
                bar = min(limit, tabu.aspiration) if barred else limit
                cost = _price(walker, cuts, bar)
                if cost < bar:
                    best, limit = (source, target), cost
    walker.tally[1] += priced
    return best


@inlined
def _creates_tabu_arc(job: Ints, cuts: tuple[int, int, int, int], tabu: Tabu) -> bool:
    first, first_stop, second, stop = cuts
    barred = _is_tabu(job, first - 1, second, tabu) or _is_tabu(job, first_stop - 1, stop, tabu)
    if first_stop == second:
        return barred or _is_tabu(job, stop - 1, first, tabu)
    return barred or _is_tabu(job, stop - 1, first_stop, tabu) or _is_tabu(job, second - 1, first, tabu)


@inlined
def _is_tabu(job: Ints, source: int, target: int, tabu: Tabu) -> bool:
    return bool(tabu.until[np.uint64(item(job, source)), np.uint64(item(job, target))] >= tabu.now)
