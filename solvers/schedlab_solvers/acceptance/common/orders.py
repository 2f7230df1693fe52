"""An acceptance instance as kernels see it, and the rules of time and revenue."""

from typing import Any, NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Floats, Ints
from schedlab_solvers.shared.jit import inlined
from schedlab_solvers.shared.records import Records, item

NEVER = 2**60  # later than any time of an instance
NOISE = 1e-9  # a smaller gain in revenue is not worth noting; packing keeps this far below a proof's tolerance


class Orders(NamedTuple):
    """Order n is the machine's initial state. As a successor it is the end, and takes no time."""

    # release, due, deadline, revenue, weight; shortest and longest, its duration after any predecessor
    of: Records
    duration: Ints  # [predecessor, successor]: setup plus processing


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


def revenues_at(of: Records, ends: Ints) -> Floats:
    """What these orders earn by ending at these times; 0 for one that misses its deadline."""
    earned = np.maximum(0, of["revenue"] - of["weight"] * np.maximum(0, ends - of["due"]))
    return np.where(ends <= of["deadline"], earned, 0.0)


def shortest_durations(orders: Orders) -> Ints:
    """For each order, its processing time plus the least setup that can precede it."""
    shortest: Ints = orders.of["shortest"][:-1]
    return shortest


def earliest_ends(orders: Orders) -> Ints:
    ends: Ints = orders.of["release"][:-1] + shortest_durations(orders)
    return ends


def best_revenues(orders: Orders) -> Floats:
    """The most that each order can earn."""
    return revenues_at(orders.of[:-1], earliest_ends(orders))


def latest_end(orders: Orders) -> int:
    """No schedule that avoids needless waiting ends later."""
    busiest = int(orders.of["release"].max() + orders.of["longest"].sum())
    return max(1, min(busiest, int(orders.of["deadline"][:-1].max())))
