"""An acceptance instance as kernels see it, and the decoding of a permutation into a schedule."""

from typing import Any, NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Floats, Ints, Schedule
from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_solvers.shared.clock import Clock
from schedlab_solvers.shared.incumbent import Incumbent, new_incumbent, offer
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import Records, item, records
from schedlab_solvers.solver import Outcome

NEVER = 2**60  # later than any time of an instance
NOISE = 1e-9  # revenues this close differ by rounding alone
_TOLERANCE = 1e-5  # of the mean revenue


class Orders(NamedTuple):
    """Order n is the machine's initial state. As a successor it is the end, and takes no time."""

    of: Records  # release, due, deadline, revenue, weight
    duration: Ints  # [predecessor, successor]: setup plus processing


def pack(instance: AcceptanceInstance) -> Orders:
    n = instance.n
    names = ("release", "due", "deadline", "revenue", "weight")
    of = records(n + 1, **{name: getattr(instance, name) for name in names})
    of["due"][n] = of["deadline"][n] = NEVER
    duration = np.zeros((n + 1, n + 1), np.int64)
    duration[:n, :n] = instance.setup + instance.processing
    duration[n, :n] = instance.initial_setup + instance.processing
    return Orders(of, duration)


def shortest_durations(orders: Orders) -> Ints:
    """For each order, its processing time plus the least setup that can precede it."""
    others = ~np.eye(len(orders.of), dtype=bool)
    shortest: Ints = orders.duration.min(axis=0, where=others, initial=NEVER)
    return shortest[:-1]


def tolerance(instance: AcceptanceInstance) -> float:
    """Revenues this close count as equal in a proof."""
    return _TOLERANCE * float(instance.revenue.mean()) + 1e-12


@inlined
def finish(orders: Orders, previous: int, time: int, order: int) -> int:
    """When `order` ends if it follows one that ends at `time`. Its setup waits for its release."""
    end: int = max(time, item(orders.of, order).release) + orders.duration[np.uint64(previous), np.uint64(order)]
    return end


@inlined
def loss(order: Any, end: int) -> float:
    """The revenue that an order's record forgoes by ending at `end`."""
    forgone: float = min(order.revenue, order.weight * max(end - order.due, 0))
    return forgone


def new_best(instance: AcceptanceInstance, clock: Clock) -> Incumbent:
    """Costs are negated revenues. A sequence ends at its first n, or with its array."""
    best = new_incumbent(instance.n + 1, clock)
    offer(best, np.full(1, instance.n), 0.0)
    return best


@kernel
def decode(orders: Orders, permutation: Ints, accepted: Ints, ends: Ints) -> tuple[int, float]:
    """Skip each order that is repeated or would miss its deadline; returns the count and the revenue."""
    n = len(orders.of) - 1
    count, time, previous, revenue = 0, 0, n, 0.0
    for order in permutation:
        if order == n:
            break
        end = finish(orders, previous, time, order)
        fits = end <= orders.of[order].deadline
        for position in range(count):
            fits &= accepted[position] != order
        if fits:
            accepted[count], ends[count] = order, end
            revenue += orders.of[order].revenue - loss(orders.of[order], end)
            count, time, previous = count + 1, end, order
    accepted[count] = n
    return count, revenue


def offer_permutation(best: Incumbent, orders: Orders, permutation: Ints) -> None:
    accepted, ends = np.zeros((2, len(orders.of)), np.int64)
    _, revenue = decode(orders, np.array(permutation, np.int64), accepted, ends)
    if -revenue < best.cost - NOISE:
        offer(best, accepted, -revenue)


def by_deadline(orders: Orders) -> Ints:
    return np.argsort(orders.of["deadline"][:-1], kind="stable")


def best_revenues(orders: Orders) -> Floats:
    """What each order earns at its earliest possible end; 0 if even that misses its deadline."""
    of = orders.of[:-1]
    end = of["release"] + shortest_durations(orders)
    earned = np.maximum(0, of["revenue"] - of["weight"] * np.maximum(0, end - of["due"]))
    return np.where(end <= of["deadline"], earned, 0.0)


def knapsack(orders: Orders) -> tuple[float, float]:
    """A bound from the machine's total time alone, and the revenue per unit of time at its margin."""
    revenues, durations = best_revenues(orders), np.maximum(shortest_durations(orders), 1e-9)
    if not revenues.any():
        return 0.0, 0.0
    of = orders.of[:-1][revenues > 0]
    capacity = of["deadline"].max() - of["release"].min()
    ranked = np.argsort(-revenues / durations, kind="stable")
    left_out = ranked[np.cumsum(durations[ranked]) > capacity]
    rate = float(revenues[left_out[0]] / durations[left_out[0]]) if len(left_out) else 0.0
    return float(rate * capacity + np.maximum(0, revenues - rate * durations).sum()), rate


def outcome(
    instance: AcceptanceInstance, orders: Orders, best: Incumbent, bound: float | None, **counters: float
) -> Outcome:
    accepted, ends = np.zeros((2, instance.n + 1), np.int64)
    count, revenue = decode(orders, best.sequence, accepted, ends)
    optimal = bound is not None and bound <= revenue + tolerance(instance) * 1.001
    return Outcome(
        Schedule.on_one_machine(accepted[:count], ends[:count], instance.processing),
        revenue,
        bound=revenue if optimal else bound,
        optimal=optimal,
        trace=[(seconds, 0.0 - cost) for seconds, cost in best.trace.points()],
        counters=counters,
    )
