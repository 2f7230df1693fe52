"""The scan of one neighbourhood: swaps (section 3.2.1), or insertions of a block of l jobs (section 3.2.2)."""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.sequencing.exchange import NO_MOVE, Exchange, insertion, is_adjacent, swap
from schedlab_solvers.sequencing.line import setup_change
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.moves import insertion_sort
from schedlab_solvers.tardiness.ils_rvnd.plain_evaluation import walk_exchange, walk_swap
from schedlab_solvers.tardiness.ils_rvnd.setup_filter import SWAP
from schedlab_solvers.tardiness.pricing.screens import Sieve, Sifted, screen_places, screen_swaps
from schedlab_solvers.tardiness.pricing.tables import Rounding
from schedlab_solvers.tardiness.pricing.timeline import Timeline, exchange_cost, swap_cost, total_cost

_LONG_SCAN = 200  # jobs from which a scan takes long enough to look at the clock on the way


class Neighbourhoods(NamedTuple):
    used: Ints
    threshold: Ints  # by neighbourhood, max Δs: the largest change in setups that is still evaluated
    seen: Ints  # by neighbourhood, the number of moves
    evaluated: Ints  # by neighbourhood, the number of moves that passed the filter
    changes: Ints  # the changes in setups of the last scan's successive improvements
    plain: bool  # evaluate as the paper does, in O(n)
    learning: bool
    rounding: Rounding  # the screens allow for it, and so lose no move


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
        sifted = _targets(line, neighbourhoods, neighbourhood, source, least)
        evaluated += sifted.considered
        for target in line.tables.survivors[: sifted.survivors]:
            move = swap(source, target) if neighbourhood == SWAP else insertion(source, neighbourhood, target)
            cost = _evaluate(line, move, neighbourhoods.plain, least)
            if cost < least and setup_change(line, move) <= threshold:
                best, least = move, cost
                neighbourhoods.changes[improvements] = setup_change(line, move)
                improvements += 1
        neighbourhoods.seen[neighbourhood] += n - (source if neighbourhood == SWAP else neighbourhood)
    neighbourhoods.evaluated[neighbourhood] += evaluated
    return Scan(best, improvements)


@inlined
def _targets(line: Timeline, neighbourhoods: Neighbourhoods, neighbourhood: int, source: int, least: int) -> Sifted:
    """List in rising order the targets that pass the filter, less those that surely cost `least` or more."""
    rounding, threshold, last = neighbourhoods.rounding, neighbourhoods.threshold[neighbourhood], len(line.job) - 1
    change = np.inf if neighbourhoods.plain else least - total_cost(line) + rounding.cost
    sieve = Sieve(source if neighbourhood == SWAP else 1, last, threshold + rounding.setup, change, change)
    if neighbourhood != SWAP:
        survivors, considered = screen_places(line, source, source + neighbourhood, sieve)
    else:
        survivors, considered = screen_swaps(line, source, sieve)
        if source + 1 < last and setup_change(line, swap(source, source + 1)) <= threshold:  # neighbours share an arc
            line.tables.survivors[survivors] = source + 1
            survivors, considered = survivors + 1, considered + 1
    insertion_sort(line.tables.survivors, survivors)
    return Sifted(survivors, considered)


@inlined
def _evaluate(line: Timeline, move: Exchange, plain: bool, limit: int) -> int:
    """The cost after the move; any value ≥ `limit` if it is not below that."""
    if not is_adjacent(move):
        return walk_swap(line, move.first, move.second) if plain else swap_cost(line, move.first, move.second, limit)
    if plain:
        return walk_exchange(line, move.first, move.second, move.stop)
    return exchange_cost(line, move.first, move.second, move.stop, limit)
