"""The scan of one neighbourhood: swaps (section 3.2.1), or insertions of a block of l jobs (section 3.2.2)."""

from typing import NamedTuple

from numba.cpython.unsafe.numbers import trailing_zeros

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.sequencing.exchange import NO_MOVE, Exchange, insertion, is_adjacent, swap
from schedlab_solvers.sequencing.line import setup_change
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.tardiness.ils_rvnd.plain_evaluation import walk_exchange, walk_swap
from schedlab_solvers.tardiness.ils_rvnd.setup_filter import SWAP, TARGETS_PER_MASK, passing_targets
from schedlab_solvers.tardiness.timeline import Timeline, exchange_cost, swap_cost, total_cost

_LONG_SCAN = 200  # jobs from which a scan takes long enough to look at the clock on the way


class Neighbourhoods(NamedTuple):
    used: Ints
    threshold: Ints  # by neighbourhood, max Δs: the largest change in setups that is still evaluated
    seen: Ints  # by neighbourhood, the number of moves
    evaluated: Ints  # by neighbourhood, the number of moves that passed the filter
    changes: Ints  # the changes in setups of the last scan's successive improvements
    plain: bool  # evaluate as the paper does, in O(n)
    learning: bool


class Scan(NamedTuple):
    move: Exchange  # the best that passes the filter, or NO_MOVE if none improves
    improvements: int  # how many entries of `changes` the scan has filled


@kernel
def scan(line: Timeline, neighbourhoods: Neighbourhoods, neighbourhood: int, clock: Clock) -> Scan:
    n = len(line.job) - 2
    best, least = NO_MOVE, total_cost(line)
    improvements = evaluated = 0
    threshold = neighbourhoods.threshold[neighbourhood]
    for source in range(1, n - max(neighbourhood, 1) + 2):
        if n > _LONG_SCAN and expired(clock):
            break
        first_target = source + 1 if neighbourhood == SWAP else 1
        for lowest in range(first_target, n + 2, TARGETS_PER_MASK):
            mask = passing_targets(line, threshold, neighbourhood, source, lowest)
            while mask:
                target = lowest + trailing_zeros(mask)
                mask &= mask - 1
                evaluated += 1
                move = swap(source, target) if neighbourhood == SWAP else insertion(source, neighbourhood, target)
                cost = _evaluate(line, move, neighbourhoods.plain, least)
                if cost < least:
                    best, least = move, cost
                    neighbourhoods.changes[improvements] = setup_change(line, move)
                    improvements += 1
        neighbourhoods.seen[neighbourhood] += n - (source if neighbourhood == SWAP else neighbourhood)
    neighbourhoods.evaluated[neighbourhood] += evaluated
    return Scan(best, improvements)


@inlined
def _evaluate(line: Timeline, move: Exchange, plain: bool, limit: int) -> int:
    """The cost after the move; any value ≥ `limit` if it is not below that."""
    if not is_adjacent(move):
        return walk_swap(line, move.first, move.second) if plain else swap_cost(line, move.first, move.second, limit)
    if plain:
        return walk_exchange(line, move.first, move.second, move.stop)
    return exchange_cost(line, move.first, move.second, move.stop, limit)
