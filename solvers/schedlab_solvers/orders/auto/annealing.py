"""Simulated annealing on a sequence per machine.

Only the machine that finishes an order last decides its tardiness, so most changes to one machine count for
nothing at first. A smoothing term, each machine's own tardiness, rewards them until it fades with the heat.
"""

import math
from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.orders.instance import OrdersInstance
from schedlab_solvers.shared.clock import expired
from schedlab_solvers.shared.incumbent import Incumbent, offer
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.moves import copy_into, exchange_adjacent, exchange_blocks
from schedlab_solvers.shared.records import item
from schedlab_solvers.shared.rng import Stream, below, next_bits, uniform

_COOLING = 0.05  # the last heat of a cycle, as a share of the first
_TRIALS = 48  # on one machine, before the next one's turn
_JOINT_TRIALS = 6  # on all machines at once, after each round of turns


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
        self._best, self._stream, self._rounds = best, stream, 4.0 * n
        self._scale = float(instance.processing.mean() + instance.setup[:, :100].mean())

    def cycle(self) -> int:
        """Returns the number of trials."""
        rounds, self._rounds = int(self._rounds), min(1.4 * self._rounds, 500.0 * len(self._shop.due))
        heat = self._scale * 0.05 * 20 ** uniform(self._stream)
        smoothing = 2 * uniform(self._stream) / len(self._shop.end)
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
    source, kind = below(stream, n), below(stream, 2)
    target = min(max(source + below(stream, 17) - 8, 0), n - 1)
    moved, anchor = shop.lanes[source], shop.lanes[target]
    for machine in range(len(shop.end) if source != target else 0):
        lane, here, there = shop.lanes[machine * n : (machine + 1) * n], 0, 0
        for position in range(n):
            here, there = (
                position if lane[position] == moved else here,
                position if lane[position] == anchor else there,
            )
        if kind:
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
        bits = next_bits(stream)
        first = (bits & 0xFFFF) * n >> 16
        short, long = (
            1 + (bits >> 16 & 3) * (bits >> 18 & 1),
            1 + (bits >> 19 & 3) + (bits >> 21 & 7) * (bits >> 24 & 1),
        )
        if bits >> 25 & 3 == 0:
            cuts = (first, first + 1, first + long, first + long + 1)
        else:
            middle = first + (short if bits >> 27 & 1 else long)
            cuts = (first, middle, middle, first + short + long)
        if cuts[3] > n:
            continue
        true, own = _change(shop, machine, lane, cuts)
        rise = true + weight * own
        if rise <= 0 or (rise < 12 * heat and rise < -heat * math.log(1.0 - uniform(stream))):
            exchange_blocks(lane, cuts[0], cuts[1], cuts[2], cuts[3])
            _time_lane(shop, machine)
            tardiness += true
            offer(best, shop.lanes, float(tardiness))


@inlined
def _change(shop: Shop, machine: int, lane: Ints, cuts: tuple[int, int, int, int]) -> tuple[int, int]:
    """How a block exchange on one machine changes the total tardiness, and the machine's own."""
    first, first_stop, second, stop = cuts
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
