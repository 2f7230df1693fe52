"""The local search of ILS-OAS (section 4.4): a randomised variable neighbourhood descent.

It minimises lost revenue, which only grows along a permutation, so the walk over a bad neighbour can stop early.
"""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.acceptance.common.orders import NOISE, Orders, finish, loss
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.moves import exchange_blocks, reverse
from schedlab_solvers.shared.records import Records, item, records
from schedlab_solvers.shared.rng import Stream, below

INTERCHANGE, TWIST = 0, -1  # any other neighbourhood is the length of the block inserted
_SPANS_PER_CLOCK_READING = 128  # with thousands of orders, the moves from one position take a second


class Walk(NamedTuple):
    """The state after decoding a part of a permutation."""

    last: int  # the last accepted order
    time: int  # its end
    lost: float  # the revenue lost so far


class Move(NamedTuple):
    """Exchanges the blocks [first, first_stop) and [second, stop). A twist reverses [first, stop)."""

    first: int
    first_stop: int
    second: int
    stop: int


NO_MOVE = Move(0, 0, 0, 0)


class Permutation(NamedTuple):
    order: Ints  # by position
    kept: Ints  # the best permutation of this restart
    before: Records  # by position, the walk so far
    neighbourhoods: Ints
    max_twist: int


def new_permutation(n: int, max_block: int, max_twist: int) -> Permutation:
    before = records(n + 1, last=n, time=0, lost=0.0)
    return Permutation(np.arange(n), np.arange(n), before, np.arange(TWIST, max_block + 1), max_twist)


@kernel
def descend(orders: Orders, state: Permutation, stream: Stream, clock: Clock) -> float:
    """Make the best move of a random neighbourhood, until none improves. Returns the revenue lost."""
    neighbourhoods = state.neighbourhoods
    untried = len(neighbourhoods)  # these stand at the front
    lost = refresh(orders, state)
    while untried and lost > NOISE:
        drawn = below(stream, untried)
        move = best_move(orders, state, neighbourhoods[drawn], clock)
        if move == NO_MOVE:
            untried -= 1
            neighbourhoods[drawn], neighbourhoods[untried] = neighbourhoods[untried], neighbourhoods[drawn]
            continue
        if neighbourhoods[drawn] == TWIST:
            reverse(state.order, move.first, move.stop)
        else:
            exchange_blocks(state.order, move.first, move.first_stop, move.second, move.stop)
        untried = len(neighbourhoods)
        lost_before, lost = lost, refresh(orders, state)
        if lost >= lost_before:  # the gain was a rounding error, and such moves could circle for ever
            break
    return lost


@kernel
def refresh(orders: Orders, state: Permutation) -> float:
    """Decode the permutation (section 4.1). Returns the revenue lost."""
    walk = Walk(len(state.order), 0, 0.0)
    for position in range(len(state.order)):
        walk = _append(orders, walk, state.order[position])
        after = state.before[position + 1]
        after.last, after.time, after.lost = walk
    return walk.lost


@kernel
def best_move(orders: Orders, state: Permutation, neighbourhood: int, clock: Clock) -> Move:
    """The move to the best neighbour, or NO_MOVE if none improves."""
    n = len(state.order)
    best, least = NO_MOVE, state.before[n].lost
    shortest_span = max(neighbourhood, 1) + 1
    longest_span = state.max_twist if neighbourhood == TWIST else n
    for first in range(n - 1):
        if expired(clock) or state.before[first].lost >= least - NOISE:
            break
        for stop in range(first + shortest_span, min(n, first + longest_span) + 1):
            if (stop - first) % _SPANS_PER_CLOCK_READING == 0 and expired(clock):
                break
            # A block moves forwards or backwards over the rest of the span; over an equal block, that is one move.
            directions = 2 if neighbourhood > 0 and stop - first != 2 * neighbourhood else 1
            for backwards in range(directions):
                if neighbourhood > 0:
                    middle = stop - neighbourhood if backwards else first + neighbourhood
                    move = Move(first, middle, middle, stop)
                else:
                    move = Move(first, first + 1, stop - 1, stop)
                lost = _lost_after(orders, state, move, neighbourhood == TWIST, least - NOISE)
                if lost < least - NOISE:
                    best, least = move, lost
    return best


@inlined
def _append(orders: Orders, walk: Walk, order: int) -> Walk:
    """An order that would miss its deadline is skipped."""
    end, record = finish(orders, walk.last, walk.time, order), item(orders.of, order)
    if end > record.deadline:
        return Walk(walk.last, walk.time, walk.lost + record.revenue)
    return Walk(order, end, walk.lost + loss(record, end))


@inlined
def _lost_after(orders: Orders, state: Permutation, move: Move, twist: bool, limit: float) -> float:
    """The revenue lost after a move; any value ≥ `limit` if not below it."""
    start, n = item(state.before, move.first), len(state.order)
    walk = Walk(start.last, start.time, start.lost)
    for first, stop in ((move.second, move.stop), (move.first_stop, move.second), (move.first, move.first_stop)):
        for position in range(first, stop):
            walk = _append(orders, walk, item(state.order, first + stop - 1 - position if twist else position))
            if walk.lost >= limit:
                return limit
    for position in range(move.stop, n):
        old = item(state.before, position)
        if walk.last == old.last and walk.time == old.time:  # the rest decodes as it did before
            return float(walk.lost + item(state.before, n).lost - old.lost)
        walk = _append(orders, walk, item(state.order, position))
        if walk.lost >= limit:
            return limit
    return walk.lost
