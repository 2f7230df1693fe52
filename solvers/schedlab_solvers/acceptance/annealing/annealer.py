"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983) on feasible schedules.

The idea is to maximise revenue less a price on busy time. Shorter setups then count as progress before they
let another order in, and marginal orders come and go freely. The cost of a trial does not depend on the horizon.

The invariant is that every schedule visited is feasible. The price only steers the search: a schedule is
offered as the best one by its true revenue.
"""

import math
from typing import NamedTuple

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.acceptance.annealing.priced_schedule import (
    PricedSchedule,
    accepted_count,
    apply,
    earned,
    load,
    new_schedule,
)
from schedlab_solvers.acceptance.annealing.pricing import gain
from schedlab_solvers.acceptance.annealing.proposals import is_change, likely_successors, propose
from schedlab_solvers.acceptance.common.decoding import by_deadline, offer_permutation
from schedlab_solvers.acceptance.common.orders import NOISE, Orders, shortest_durations
from schedlab_solvers.shared.clock import expired
from schedlab_solvers.shared.incumbent import Incumbent, offer
from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.shared.rng import Stream, next_bits, uniform

# Cycles grow, so that any time limit sees a few whole ones. Lengths are in trials per order.
_FIRST_CYCLE, _LONGEST_CYCLE, _GROWTH = 200.0, 50_000.0, 1.3
# No one value suits both tight and wide time windows, so each cycle draws its own from these ranges.
_SETUP_PRICES, _RENTS = (0.08, 0.24), (0.01, 0.08)  # in mean revenues per mean duration
_FIRST_HEATS, _LAST_HEAT = (0.02, 0.3), 0.006  # in mean revenues
_BATCH = 64  # trials that share a threshold, as a logarithm costs as much as a trial
_BATCHES_PER_CLOCK_READING = 4


class Cycle(NamedTuple):
    trials: int
    price: float  # of a unit of busy time
    first_heat: float
    last_heat: float
    goal: float  # the revenue at which the cycle ends early


class Annealer:
    """Cycles of growing length, each from the best schedule, with a price and a heat drawn at random."""

    def __init__(self, orders: Orders, best: Incumbent, stream: Stream) -> None:
        self._orders, self._best, self._stream = orders, best, stream
        n = len(orders.of) - 1
        self._schedule = new_schedule(n)
        self._successors = likely_successors(orders, best.clock)
        self._mean_revenue = float(orders.of["revenue"][:n].mean())
        self._shortest = shortest_durations(orders)
        self._revenue_per_time = self._mean_revenue / max(1.0, float(self._shortest.mean()))
        self._trials = _FIRST_CYCLE * n
        offer_permutation(best, orders, by_deadline(orders))

    def cycle(self, goal: float = math.inf) -> int:
        """Returns the number of trials. A cycle ends early once it reaches the revenue `goal`."""
        trials = int(self._trials)
        self._trials = min(self._trials * _GROWTH, _LONGEST_CYCLE * len(self._orders.of))
        price = self._revenue_per_time * self._draw(*_SETUP_PRICES)
        rent = self._revenue_per_time * self._draw(*_RENTS)
        first_heat = self._mean_revenue * self._draw(*_FIRST_HEATS)
        # Only the setup beyond an order's least one pays the full price; the rest of its time pays the rent.
        self._schedule.worth[:-1] = self._orders.of["revenue"][:-1] + (price - rent) * self._shortest
        load(self._orders, self._schedule, self._best.sequence)
        cycle = Cycle(trials, price, first_heat, self._mean_revenue * _LAST_HEAT, goal)
        anneal(self._orders, self._schedule, self._successors, cycle, self._stream, self._best)
        return trials

    def _draw(self, low: float, high: float) -> float:
        """A number that is uniform on a logarithmic scale."""
        return float(low * (high / low) ** uniform(self._stream))


@kernel
def anneal(
    orders: Orders, schedule: PricedSchedule, successors: Ints, cycle: Cycle, stream: Stream, best: Incumbent
) -> None:
    batches = cycle.trials // _BATCH + 1
    heat = cycle.first_heat
    cooling = (cycle.last_heat / heat) ** (1 / batches) if heat > 0 else 0.0
    for batch in range(batches):
        if -best.costs[0] >= cycle.goal or (batch % _BATCHES_PER_CLOCK_READING == 0 and expired(best.clock)):
            return
        heat *= cooling
        threshold = heat * math.log(1.0 - uniform(stream))
        for _ in range(_BATCH):
            change = propose(schedule, successors, next_bits(stream))
            if is_change(change) and gain(orders, schedule, change, cycle.price, threshold) > threshold:
                apply(orders, schedule, change)
                if -earned(schedule) < best.costs[0] - NOISE:
                    offer(best, schedule.order[1 : accepted_count(schedule) + 2], -earned(schedule))
