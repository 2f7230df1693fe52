"""Randomised variable neighbourhood descent over swaps and block insertions, with the setup filter.

Neighbourhood 0 is the swap, and neighbourhood l the insertion of a block of l jobs.
"""

from typing import NamedTuple

from numba.cpython.unsafe.numbers import trailing_zeros

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.sequencing.line import arc_change, exchange_setup_change, setup_between, swap_setup_change
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import allocating_kernel, inlined, kernel
from schedlab_solvers.shared.moves import exchange_blocks
from schedlab_solvers.shared.records import item
from schedlab_solvers.shared.rng import Stream, below
from schedlab_solvers.tardiness.ils_rvnd.plain_evaluation import walk_exchange, walk_swap
from schedlab_solvers.tardiness.timeline import Timeline, exchange_cost, refresh, swap_cost, total_cost

NO_FILTER = 2**62
Move = tuple[int, int, int, int]  # cost, first, middle, stop; a swap exchanges the jobs at first and middle


class Descent(NamedTuple):
    neighbourhoods: Ints
    threshold: Ints  # by neighbourhood: the largest change in setups that is still evaluated
    seen: Ints
    evaluated: Ints
    changes: Ints  # the changes in setups of a scan's successive improvements
    plain: bool
    learning: bool


@allocating_kernel
def descend(line: Timeline, descent: Descent, stream: Stream, clock: Clock, sample: list[int]) -> int:
    """Reach a local optimum. While learning, `sample` grows by (neighbourhood, change in setups) pairs."""
    pool = descent.neighbourhoods
    untried = len(pool)
    while untried and total_cost(line) and not expired(clock):
        drawn = below(stream, untried)
        length = pool[drawn]
        (cost, first, middle, stop), found = best_move(line, descent, length, clock)
        for index in range(found if descent.learning else 0):
            sample.append(length)
            sample.append(descent.changes[index])
        if cost >= total_cost(line):
            untried -= 1
            pool[drawn], pool[untried] = pool[untried], pool[drawn]
        else:
            exchange_blocks(line.job, first, middle if length else first + 1, middle, stop)
            refresh(line, first)
            untried = len(pool)
    return total_cost(line)


@kernel
def best_move(line: Timeline, descent: Descent, length: int, clock: Clock) -> tuple[Move, int]:
    """The best neighbour that passes the filter, and how many improvements `descent.changes` now lists."""
    n = len(line.job) - 2
    best, found, evaluated = (total_cost(line), 0, 0, 0), 0, 0
    for first in range(1, n - max(length, 1) + 2):
        if n > 200 and expired(clock):
            break
        for low in range(1 if length else first + 1, n + 2, 63):
            passed = _filter(line, descent.threshold[length], length, first, low)
            while passed:
                target = low + trailing_zeros(passed)
                passed &= passed - 1
                evaluated += 1
                cost = _cost(line, descent.plain, length, first, target, best[0])
                if cost < best[0]:
                    one, other, stop = _cuts(length, first, target)
                    best = (cost, one, other, stop)
                    descent.changes[found] = _setup_change(line, length, first, target)
                    found += 1
        descent.seen[length] += n - (length or first)
    descent.evaluated[length] += evaluated
    return best, found


@inlined
def _cuts(length: int, first: int, target: int) -> tuple[int, int, int]:
    if length == 0:
        return first, target, target + 1
    return (target, first, first + length) if target < first else (first, first + length, target)


@inlined
def _setup_change(line: Timeline, length: int, first: int, target: int) -> int:
    if length == 0 and target > first + 1:
        return swap_setup_change(line, first, target)
    one, other, stop = _cuts(length, first, target)
    return exchange_setup_change(line, one, other, stop)


@inlined
def _filter(line: Timeline, threshold: int, length: int, first: int, low: int) -> int:
    """One bit for each of 63 targets from `low` on: does the move pass? The loops neither branch nor store."""
    end, stop, passed = len(line.job), first + length, 0
    if length == 0:
        for target in range(min(low + 63, end - 1) - 1, max(low, first + 2) - 1, -1):
            passed = 2 * passed + (swap_setup_change(line, first, target) <= threshold)
        if low == first + 1 and low < end - 1:
            passed = 2 * passed + (exchange_setup_change(line, first, low, low + 1) <= threshold)
        return passed
    threshold -= arc_change(line, first - 1, stop) - item(line.at, first).arc
    for target in range(min(low + 63, end) - 1, low - 1, -1):
        added = setup_between(line, target - 1, first) + arc_change(line, stop - 1, target)
        passed = 2 * passed + (added <= threshold)
    for target in range(max(first, low), min(stop + 1, low + 63)):
        passed &= ~(1 << (target - low))  # the block's own place
    return passed


@inlined
def _cost(line: Timeline, plain: bool, length: int, first: int, target: int, limit: int) -> int:
    if length == 0 and target > first + 1:
        return walk_swap(line, first, target) if plain else swap_cost(line, first, target, limit)
    one, other, stop = _cuts(length, first, target)
    return walk_exchange(line, one, other, stop) if plain else exchange_cost(line, one, other, stop, limit)
