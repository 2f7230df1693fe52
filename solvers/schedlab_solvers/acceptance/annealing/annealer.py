"""Simulated annealing on feasible schedules. Its cost does not depend on the length of the horizon.

It maximises revenue less a price on busy time. Shorter setups then count as progress before they let
another order in, and marginal orders come and go freely.
"""

import math
from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.acceptance.annealing.priced_schedule import (
    Change,
    Roster,
    apply,
    count,
    earned,
    gain,
    load,
    new_roster,
)
from schedlab_solvers.acceptance.common.orders import Orders, by_deadline, offer_permutation, shortest_durations
from schedlab_solvers.shared.clock import expired
from schedlab_solvers.shared.incumbent import Incumbent, offer
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import item
from schedlab_solvers.shared.rng import Stream, next_bits, uniform

_GROWTH, _LONGEST_CYCLE = 1.3, 50_000.0  # trials per order
_SETUP_PRICES, _RENTS = (0.08, 0.24), (0.01, 0.08)  # in mean revenues per mean duration
_HEATS, _LAST_HEAT = (0.02, 0.3), 0.006  # in mean revenues
_SUCCESSORS = 28
_NOTHING = (0, 0)
_NEARBY = 8  # positions


class Cycle(NamedTuple):
    trials: int
    price: float
    hot: float
    cold: float
    goal: float


class Annealer:
    """Cycles of growing length, each from the best schedule, with a price and a heat drawn at random."""

    def __init__(self, orders: Orders, best: Incumbent, stream: Stream) -> None:
        self._orders, self._best, self._stream = orders, best, stream
        n = len(orders.of) - 1
        self._roster = new_roster(n)
        self._successors = _likely_successors(orders)
        self._revenue = float(orders.of["revenue"][:n].mean())
        self._shortest = shortest_durations(orders)
        self._rate = self._revenue / max(1.0, float(self._shortest.mean()))
        self._trials = 200.0 * n
        offer_permutation(best, orders, by_deadline(orders))

    def cycle(self, goal: float = math.inf) -> int:
        """Returns the number of trials. A cycle ends early once it reaches the revenue `goal`."""
        trials = int(self._trials)
        self._trials = min(self._trials * _GROWTH, _LONGEST_CYCLE * len(self._orders.of))
        price, rent = self._rate * self._draw(_SETUP_PRICES), self._rate * self._draw(_RENTS)
        # Only the setup beyond an order's least one pays the full price; the rest of its time pays the rent.
        self._roster.worth[:-1] = self._orders.of["revenue"][:-1] + (price - rent) * self._shortest
        cycle = Cycle(trials, price, self._revenue * self._draw(_HEATS), self._revenue * _LAST_HEAT, goal)
        load(self._orders, self._roster, self._best.sequence)
        _anneal(self._orders, self._roster, self._successors, cycle, self._stream, self._best)
        return trials

    def _draw(self, bounds: tuple[float, float]) -> float:
        return float(bounds[0] * (bounds[1] / bounds[0]) ** uniform(self._stream))


def _likely_successors(orders: Orders) -> Ints:
    """For each order, those that can follow it with the least setup and waiting."""
    of, size = orders.of, len(orders.of)
    earliest = np.append(of["release"][:-1] + shortest_durations(orders), 0)
    latest = np.append(of["deadline"][:-1], 0)
    processing = orders.duration.diagonal()
    successors = np.empty((size, min(size, _SUCCESSORS)), np.int64)
    for order in range(size):
        wasted = orders.duration[order] - processing + np.maximum(of["release"] - latest[order], 0)
        unfit = np.maximum(earliest[order], of["release"]) + orders.duration[order] > of["deadline"]
        unfit[order] = True
        keys = np.where(unfit, 2**45, wasted) * size + (np.arange(size) - order) % size
        keys.partition(successors.shape[1] - 1)
        successors[order] = (np.sort(keys[: successors.shape[1]]) + order) % size
    return successors


@kernel
def _anneal(orders: Orders, roster: Roster, successors: Ints, cycle: Cycle, stream: Stream, best: Incumbent) -> None:
    batches = cycle.trials // 64 + 1
    heat, cooling = cycle.hot, (cycle.cold / max(cycle.hot, 1e-300)) ** (1 / batches)
    for batch in range(batches):
        if -best.costs[0] >= cycle.goal or (batch % 4 == 0 and expired(best.clock)):
            return
        heat *= cooling
        # One threshold serves a batch: a logarithm costs as much as a trial.
        needed = heat * math.log(1.0 - uniform(stream))
        for _ in range(64):
            change = _propose(roster, successors, next_bits(stream))
            if change[0] and gain(orders, roster, change, cycle.price, needed) > needed:
                apply(orders, roster, change)
                if -earned(roster) < best.costs[0] - 1e-9:
                    offer(best, roster.order[1 : count(roster) + 2], -earned(roster))


@inlined
def _propose(roster: Roster, successors: Ints, bits: int) -> Change:
    """A change that gives one order a likely successor, or a nearby one. Its `first` is 0 if there is none."""
    end = count(roster) + 1
    cut = 1 + ((bits & 0xFFFF) * end >> 16)
    kind, one, other = bits >> 16 & 15, bits >> 20 & 0xFFFF, bits >> 36 & 0xFFFF
    near = cut + (other & 2 * _NEARBY - 1) - _NEARBY
    none = (0, _NOTHING, _NOTHING, _NOTHING, 0)
    if kind == 0:
        return (cut, _NOTHING, _NOTHING, _NOTHING, cut + 1) if cut < end else none
    if kind == 1:
        left, right = min(cut, near), max(cut, near)
        if left < 1 or left == right or right >= end:
            return none
        return (left, (right, right + 1), (left + 1, right), (left, left + 1), right + 1)
    if kind <= 3:
        second = end + 1 + (one * (len(roster.order) - end - 1) >> 16)
        if second == len(roster.order):
            return none
    else:
        second = _likely_position(roster, successors, cut - 1, one)
    if second > end:
        new = (second, second + 1)
        style = bits >> 52 & 3
        dropped = cut if style == 1 else near if style == 2 else 1 + (other * (end - 1) >> 16)
        if style == 0 or not 1 <= dropped < end:
            return (cut, new, _NOTHING, _NOTHING, cut)
        if dropped >= cut:
            return (cut, new, (cut, dropped), _NOTHING, dropped + 1)
        return (dropped, (dropped + 1, cut), new, _NOTHING, cut)
    third = (
        second + 1 + (other & 1) * (other >> 1 & 1)
        if kind <= 6
        else _likely_position(roster, successors, second - 1, other)
    )
    # The three cuts must follow each other in cyclic order, or the result is not one sequence.
    if third > end or cut == second or (cut < second) + (second < third) + (third < cut) != 2:
        return none
    first, stop = min(cut, second, third), max(cut, second, third)
    middle = cut + second + third - first - stop
    return (first, (middle, stop), (first, middle), _NOTHING, stop)


@inlined
def _likely_position(roster: Roster, successors: Ints, source: int, draw: int) -> int:
    rank = (draw * draw + (draw << 16)) * successors.shape[1] >> 33  # leans to the front of the list
    position: int = item(roster.position, successors[np.uint64(item(roster.order, source)), np.uint64(rank)])
    return position
