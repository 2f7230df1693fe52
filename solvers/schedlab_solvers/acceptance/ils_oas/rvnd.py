"""The local search of ILS-OAS. It minimises lost revenue, which only grows along a permutation."""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.acceptance.common.orders import Orders, finish, loss
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.moves import exchange_blocks, reverse
from schedlab_solvers.shared.records import Records, item, records
from schedlab_solvers.shared.rng import Stream, below

EPSILON = 1e-9
INTERCHANGE, TWIST = 0, -1  # any other neighbourhood is the length of the block inserted

Walk = tuple[int, int, float]  # last accepted order, its end, revenue lost
Move = tuple[int, int, int, int]  # the blocks as in `exchange_blocks`; a twist reverses from first to last cut


class Permutation(NamedTuple):
    order: Ints
    kept: Ints
    before: Records  # by position, the walk so far
    neighbourhoods: Ints
    max_twist: int


def new_permutation(n: int, max_block: int, max_twist: int) -> Permutation:
    before = records(n + 1, last=n, time=0, lost=0.0)
    return Permutation(np.arange(n), np.arange(n), before, np.arange(TWIST, max_block + 1), max_twist)


@kernel
def descend(orders: Orders, state: Permutation, stream: Stream, clock: Clock) -> float:
    pool = state.neighbourhoods
    untried, lost = len(pool), refresh(orders, state)
    while untried and lost > EPSILON:
        drawn = below(stream, untried)
        first, first_stop, second, stop = best_move(orders, state, pool[drawn], clock)
        if stop == 0:
            untried -= 1
            pool[drawn], pool[untried] = pool[untried], pool[drawn]
            continue
        if pool[drawn] == TWIST:
            reverse(state.order, first, stop)
        else:
            exchange_blocks(state.order, first, first_stop, second, stop)
        untried, lost = len(pool), refresh(orders, state)
    return lost


@kernel
def refresh(orders: Orders, state: Permutation) -> float:
    walk = (len(state.order), 0, 0.0)
    for position in range(len(state.order)):
        walk = _append(orders, walk, state.order[position])
        after = state.before[position + 1]
        after.last, after.time, after.lost = walk
    return walk[2]


@kernel
def best_move(orders: Orders, state: Permutation, kind: int, clock: Clock) -> Move:
    """The best neighbour, or all zeros if none improves."""
    n = len(state.order)
    best, least = (0, 0, 0, 0), state.before[n].lost
    for first in range(n - 1):
        if expired(clock) or state.before[first].lost >= least - EPSILON:
            break
        for stop in range(first + max(kind, 1) + 1, (min(n, first + state.max_twist) if kind == TWIST else n) + 1):
            for direction in range(2 if kind > 0 and stop - first != 2 * kind else 1):
                middle = stop - kind if direction else first + kind
                move = (first, middle, middle, stop) if kind > 0 else (first, first + 1, stop - 1, stop)
                lost = _lost(orders, state, move, kind == TWIST, least - EPSILON)
                if lost < least - EPSILON:
                    best, least = move, lost
    return best


@inlined
def _append(orders: Orders, walk: Walk, order: int) -> Walk:
    last, time, lost = walk
    end, record = finish(orders, last, time, order), item(orders.of, order)
    if end > record.deadline:
        return last, time, lost + record.revenue
    return order, end, lost + loss(record, end)


@inlined
def _lost(orders: Orders, state: Permutation, move: Move, twist: bool, limit: float) -> float:
    """The revenue lost after a move; any value ≥ `limit` if not below it."""
    first, first_stop, second, stop = move
    start, n = item(state.before, first), len(state.order)
    walk = (start.last, start.time, start.lost)
    blocks = ((second, stop), (first_stop, second), (first, first_stop))
    for low, high in blocks:
        for position in range(low, high):
            walk = _append(orders, walk, item(state.order, low + high - 1 - position if twist else position))
            if walk[2] >= limit:
                return limit
    for position in range(stop, n):
        old = item(state.before, position)
        if walk[0] == old.last and walk[1] == old.time:
            return float(walk[2] + item(state.before, n).lost - old.lost)
        walk = _append(orders, walk, item(state.order, position))
        if walk[2] >= limit:
            return limit
    return float(walk[2])
