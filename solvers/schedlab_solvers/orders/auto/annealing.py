"""Simulated annealing on a sequence per machine.

Only the machine that finishes an order last decides its tardiness, so most changes to one machine count for
nothing at first. A smoothing term, each machine's own tardiness, rewards them until it fades with the heat.
It only steers: the tardiness that is offered as a result is always the true one.
"""

import math
from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.orders.instance import OrdersInstance
from schedlab_solvers.sequencing.exchange import Exchange, adjacent_blocks, apply, swap
from schedlab_solvers.shared.clock import expired
from schedlab_solvers.shared.incumbent import Incumbent, offer
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.moves import copy_into, exchange_adjacent
from schedlab_solvers.shared.records import item
from schedlab_solvers.shared.rng import Stream, below, next_bits, uniform

_COOLING = 0.05  # the last heat of a cycle, as a share of the first
_TRIALS = 48  # on one machine, before the next one's turn
_JOINT_TRIALS = 6  # on all machines at once, after each round of turns
# A cycle's rounds, for each order. Growing cycles suit any time limit without knowing it.
_FIRST_ROUNDS, _GROWTH, _MOST_ROUNDS = 4.0, 1.4, 500.0
# No one setting suits all instances, so each cycle draws its own.
_LOWEST_HEAT, _HEAT_RANGE = 0.05, 20  # from this many mean durations of an order, up to that many times more
_MOST_SMOOTHING = 2  # the weight of all machines' own tardiness together
_JOINT_REACH = 8  # positions that an order moves on all machines at once
_HOPELESS = 12  # a rise of this many heats passes once in 160,000 times, and is not worth a random number


class Shop(NamedTuple):
    processing: Ints
    setup: Ints
    due: Ints
    lanes: Ints  # flat: one sequence after another
    end: Ints  # [machine, order]
    others: Ints  # by order: the later of its due date and its end on the other machines
    saved: Ints


class Annealer:
    """Cycles of growing length, each from the best schedule, with a heat and a smoothing drawn at random."""

    def __init__(self, instance: OrdersInstance, best: Incumbent, stream: Stream) -> None:
        machines, n = instance.processing.shape
        lanes, saved = np.zeros((2, machines * n), np.int64)
        end, others = np.zeros((machines, n), np.int64), np.zeros(n, np.int64)
        self._shop = Shop(instance.processing, instance.setup, instance.due, lanes, end, others, saved)
        self._best, self._stream, self._rounds = best, stream, _FIRST_ROUNDS * n
        self._scale = float(instance.processing.mean() + instance.setup.mean())

    def cycle(self) -> int:
        """Returns the number of trials."""
        rounds, self._rounds = int(self._rounds), min(_GROWTH * self._rounds, _MOST_ROUNDS * len(self._shop.due))
        heat = self._scale * _LOWEST_HEAT * _HEAT_RANGE ** uniform(self._stream)
        smoothing = _MOST_SMOOTHING * uniform(self._stream) / len(self._shop.end)
        self._shop.lanes[:] = self._best.sequence
        _anneal(self._shop, rounds, heat, smoothing, self._stream, self._best)
        return rounds * len(self._shop.end) * (_TRIALS + _JOINT_TRIALS)


@kernel
def _anneal(shop: Shop, rounds: int, heat: float, smoothing: float, stream: Stream, best: Incumbent) -> None:
    _time_all(shop, 0.0)
    for done in range(rounds):
        now, weight = heat * _COOLING ** (done / rounds), smoothing * (1 - done / rounds)
        for machine in range(len(shop.end)):
            if best.costs[0] == 0 or expired(best.clock):
                return
            _machine_turn(shop, machine, now, weight, stream, best)
        energy, tardiness = _time_all(shop, weight)
        for _ in range(_JOINT_TRIALS):
            copy_into(shop.saved, shop.lanes)
            _move_everywhere(shop, stream)
            changed, tardiness = _time_all(shop, weight)
            if changed <= energy - now * math.log(1.0 - uniform(stream)):
                energy = changed
                offer(best, shop.lanes, float(tardiness))
            else:
                copy_into(shop.lanes, shop.saved)
        _time_all(shop, weight)


@inlined
def _time_lane(shop: Shop, machine: int) -> None:
    n, time, previous = len(shop.due), 0, -1
    for order in shop.lanes[machine * n : (machine + 1) * n]:
        time += _takes(shop, machine, previous, order)
        shop.end[machine, np.uint64(order)], previous = time, order


@inlined
def _takes(shop: Shop, machine: int, previous: int, order: int) -> int:
    lane, after = np.uint64(machine), np.uint64(order)
    return int(shop.processing[lane, after] + (shop.setup[lane, np.uint64(previous), after] if previous >= 0 else 0))


@kernel
def _time_all(shop: Shop, weight: float) -> tuple[float, int]:
    """The smoothed cost, and the true one."""
    tardiness = own = 0
    for machine in range(len(shop.end)):
        _time_lane(shop, machine)
    for order in range(len(shop.due)):
        latest = 0
        for machine in range(len(shop.end)):
            late = max(0, shop.end[machine, order] - shop.due[order])
            own, latest = own + late, max(latest, late)
        tardiness += latest
    return tardiness + weight * own, tardiness


@kernel
def _move_everywhere(shop: Shop, stream: Stream) -> None:
    """Swap two orders, or put one beside the other, on every machine."""
    n = len(shop.due)
    source, swaps = below(stream, n), below(stream, 2)
    target = min(max(source + below(stream, 2 * _JOINT_REACH + 1) - _JOINT_REACH, 0), n - 1)
    moved, anchor = shop.lanes[source], shop.lanes[target]
    for machine in range(len(shop.end) if source != target else 0):
        lane, here, there = shop.lanes[machine * n : (machine + 1) * n], 0, 0
        for position in range(n):
            here, there = (
                position if lane[position] == moved else here,
                position if lane[position] == anchor else there,
            )
        if swaps:
            lane[here], lane[there] = anchor, moved
        elif here < there:
            exchange_adjacent(lane, here, here + 1, there + 1)
        else:
            exchange_adjacent(lane, there, here, here + 1)


@kernel
def _machine_turn(shop: Shop, machine: int, heat: float, weight: float, stream: Stream, best: Incumbent) -> None:
    n = len(shop.due)
    lane, tardiness = shop.lanes[machine * n : (machine + 1) * n], 0
    for order in range(n):
        latest = shop.due[order]
        for other in range(len(shop.end)):
            latest = max(latest, shop.end[other, order] if other != machine else latest)
        shop.others[order] = latest
        tardiness += max(latest, shop.end[machine, order]) - shop.due[order]
    for _ in range(_TRIALS):
        move = _random_move(stream, n)
        if move.stop > n:
            continue
        true, own = _change(shop, machine, lane, move)
        rise = true + weight * own
        if rise <= 0 or (rise < _HOPELESS * heat and rise < -heat * math.log(1.0 - uniform(stream))):
            apply(lane, move)
            _time_lane(shop, machine)
            tardiness += true
            offer(best, shop.lanes, float(tardiness))


@inlined
def _random_move(stream: Stream, n: int) -> Exchange:
    """One in four is a swap, and the others take 1 to 4 orders past 1 to 11. Small lengths are the likeliest.

    All choices are fields of one random number, as a draw costs a good part of a trial.
    """
    bits = next_bits(stream)
    first = _field(bits, 0, 16) * n >> 16
    short = 1 + _field(bits, 16, 2) * _field(bits, 18, 1)
    long = 1 + _field(bits, 19, 2) + _field(bits, 21, 3) * _field(bits, 24, 1)
    if _field(bits, 25, 2) == 0:
        return swap(first, first + long)
    return adjacent_blocks(first, first + (short if _field(bits, 27, 1) else long), first + short + long)


@inlined
def _field(bits: int, lowest: int, width: int) -> int:
    return (bits >> lowest) & ((1 << width) - 1)


@inlined
def _change(shop: Shop, machine: int, lane: Ints, move: Exchange) -> tuple[int, int]:
    """How a block exchange on one machine changes the total tardiness, and the machine's own."""
    first, first_stop, second, stop = move
    end, true, own = shop.end[machine], 0, 0
    previous = item(lane, first - 1) if first else -1
    time = item(end, previous) if first else 0
    for low, high in ((second, stop), (first_stop, second), (first, first_stop), (stop, len(lane))):
        if low == high:
            continue
        shift = time + _takes(shop, machine, previous, item(lane, low)) - item(end, item(lane, low))
        for position in range(low, high):
            order = item(lane, position)
            old, others, due = item(end, order), item(shop.others, order), item(shop.due, order)
            true += max(old + shift, others) - max(old, others)
            own += max(old + shift, due) - max(old, due)
        previous = item(lane, high - 1)
        time = item(end, previous) + shift
    return true, own
