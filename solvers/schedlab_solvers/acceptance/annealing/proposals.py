"""Random changes for the annealing. Most give one order a successor with a short setup."""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.acceptance.annealing.priced_schedule import Block, Change, PricedSchedule, accepted_count
from schedlab_solvers.acceptance.common.orders import Orders, earliest_ends
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import item

_SUCCESSORS = 28  # kept for each order; later ones are seldom part of a good schedule
_NEARBY = 8  # positions; time windows make most moves over a longer way infeasible
_UNFIT = 2**45  # more wasted time than any instance can hold

# Of 16 equally likely kinds of change, 0 rejects an order and 1 swaps two. The others choose a successor:
# any rejected order up to kind 3, else a likely one. If that is accepted, a block moves with it:
# one or two orders up to kind 6, else as many as give the order before them a likely successor too.
_REJECTION, _SWAP, _LAST_BLIND_KIND, _LAST_SHORT_KIND = 0, 1, 3, 6
# Of 4 equally likely ways to make room for a rejected order; the fourth rejects any order.
_REJECT_NONE, _REJECT_NEXT, _REJECT_NEARBY = 0, 1, 2

EMPTY = Block(0, 0)
_NO_CHANGE = Change(EMPTY, EMPTY, EMPTY, EMPTY)


class _Draws(NamedTuple):
    """The random numbers of one trial, cut from one 64-bit number, as drawing costs as much as pricing."""

    place: int  # 16 bits
    kind: int  # 4 bits
    successor: int  # 16 bits
    partner: int  # 16 bits
    room: int  # 2 bits


def likely_successors(orders: Orders, clock: Clock) -> Ints:
    """For each order, those that can follow it with the least setup and waiting."""
    size = len(orders.of)
    earliest_end = np.append(earliest_ends(orders), 0)
    keys = np.full((size, min(size, _SUCCESSORS)), 2**62)
    _keep_least_keys(orders, earliest_end, orders.duration.diagonal().copy(), keys, clock)
    successors: Ints = (keys + np.arange(size)[:, None]) % size
    return successors


@kernel
def _keep_least_keys(orders: Orders, earliest_end: Ints, processing: Ints, keys: Ints, clock: Clock) -> None:
    """A key holds the time wasted, then the distance in the file, so that equal setups give unlike lists."""
    size = len(orders.of)
    for order in range(size):
        if expired(clock):
            return
        least = keys[order]
        latest_end = item(orders.of, order).deadline if order < size - 1 else 0
        for successor in range(size):
            record, takes = item(orders.of, successor), orders.duration[order, successor]
            wasted = takes - processing[successor] + max(record.release - latest_end, 0)
            if successor == order or max(earliest_end[order], record.release) + takes > record.deadline:
                wasted = _UNFIT
            key = wasted * size + (successor - order if successor >= order else successor - order + size)
            rank = len(least) - 1
            if key < least[rank]:
                while rank and least[rank - 1] > key:
                    least[rank] = least[rank - 1]
                    rank -= 1
                least[rank] = key


@inlined
def is_change(change: Change) -> bool:
    return change.replaced.first != 0


@inlined
def propose(schedule: PricedSchedule, successors: Ints, bits: int) -> Change:
    """A random change at a random position. Some draws make none, which `is_change` tells."""
    draws = _Draws(bits & 0xFFFF, bits >> 16 & 15, bits >> 20 & 0xFFFF, bits >> 36 & 0xFFFF, bits >> 52 & 3)
    end = accepted_count(schedule) + 1  # the position of the closing dummy
    place = 1 + _below(end, draws.place)
    nearby = place + (draws.partner & (2 * _NEARBY - 1)) - _NEARBY

    if draws.kind == _REJECTION:
        return Change(Block(place, place + 1), EMPTY, EMPTY, EMPTY) if place < end else _NO_CHANGE
    if draws.kind == _SWAP:
        return _swap(min(place, nearby), max(place, nearby), end)

    if draws.kind <= _LAST_BLIND_KIND:
        successor = end + 1 + _below(len(schedule.order) - end - 1, draws.successor)
        if successor == len(schedule.order):
            return _NO_CHANGE
    else:
        successor = _likely_position(schedule, successors, place - 1, draws.successor)

    if successor > end:
        if draws.room == _REJECT_NONE:
            rejected = 0
        elif draws.room == _REJECT_NEXT:
            rejected = place
        elif draws.room == _REJECT_NEARBY:
            rejected = nearby
        else:
            rejected = 1 + _below(end - 1, draws.partner)
        return _acceptance(successor, place, rejected, end)

    if draws.kind <= _LAST_SHORT_KIND:
        block_stop = successor + (2 if draws.partner & 3 == 3 else 1)
    else:
        block_stop = _likely_position(schedule, successors, successor - 1, draws.partner)
    return _block_exchange(place, successor, block_stop, end)


@inlined
def _swap(left: int, right: int, end: int) -> Change:
    if left < 1 or left == right or right >= end:
        return _NO_CHANGE
    return Change(Block(left, right + 1), Block(right, right + 1), Block(left + 1, right), Block(left, left + 1))


@inlined
def _acceptance(newcomer: int, place: int, rejected: int, end: int) -> Change:
    """Put the order at position `newcomer` before `place`, and reject the one at `rejected` if there is one."""
    new = Block(newcomer, newcomer + 1)
    if not 1 <= rejected < end:
        return Change(Block(place, place), new, EMPTY, EMPTY)
    if rejected >= place:
        return Change(Block(place, rejected + 1), new, Block(place, rejected), EMPTY)
    return Change(Block(rejected, place), Block(rejected + 1, place), new, EMPTY)


@inlined
def _block_exchange(one: int, two: int, three: int, end: int) -> Change:
    """Exchange the two blocks between three cuts. Only cuts in cyclic order make the arcs that were drawn."""
    if three > end or one == two or (one < two) + (two < three) + (three < one) != 2:
        return _NO_CHANGE
    first, stop = min(one, two, three), max(one, two, three)
    middle = one + two + three - first - stop
    return Change(Block(first, stop), Block(middle, stop), Block(first, middle), EMPTY)


@inlined
def _likely_position(schedule: PricedSchedule, successors: Ints, source: int, draw: int) -> int:
    """The position of a likely successor to the order at position `source`."""
    # The mean of u and u², for the draw u in [0, 1), leans to the front of the list.
    rank = (draw * draw + (draw << 16)) * successors.shape[1] >> 33
    successor = successors[np.uint64(item(schedule.order, source)), np.uint64(rank)]
    position: int = item(schedule.position, successor)
    return position


@inlined
def _below(count: int, draw: int) -> int:
    """A whole number below `count`, from 16 random bits."""
    return draw * count >> 16
