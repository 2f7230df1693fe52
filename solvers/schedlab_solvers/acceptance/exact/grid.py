"""How finely the network divides time.

When a step is longer than one tick, durations are rounded down and each node earns what its earliest real time
would. The network is then a relaxation, so its bounds stay valid.
"""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.acceptance.common.orders import Orders, latest_end, shortest_durations
from schedlab_solvers.shared.clock import Clock

_FINEST_STEPS, _FINEST_STEPS_PER_ORDER = 2000, 30  # whichever is more; finer steps cost more than they prune
_FEWEST_STEPS_PER_ORDER = 3  # any coarser, and the bound is no better than a knapsack's
_BYTES_PER_ARC = 24  # the root's and a branch's network, each also reversed, while the next is made
_BYTES_PER_CELL = 200  # a node and its values, in each of those
_MOST_ORDERS = 1500  # the multipliers need thousands of steps, and each takes n² operations without a look at the clock
_MOST_ARCS = 2**31  # arcs are numbered in 32 bits


class Grid(NamedTuple):
    step: int  # in ticks
    release: Ints  # by order, in steps
    last: Ints  # the last step at which each order may end
    drift: int  # the steps by which a path can run ahead of real time: each arc takes at least one
    arcs: float  # an upper estimate
    memory: float
    is_exact: bool  # nothing was rounded


def choose_grid(orders: Orders, memory: float, clock: Clock) -> Grid | None:
    """The finest useful grid whose network fits in `memory` bytes."""
    n = len(orders.of) - 1
    if n > _MOST_ORDERS:
        return None
    horizon = latest_end(orders)
    divisor = int(np.gcd(np.gcd.reduce(orders.duration, axis=None), np.gcd.reduce(orders.of["release"]))) or 1
    most_steps = max(_FINEST_STEPS, _FINEST_STEPS_PER_ORDER * n)
    step = divisor * ((horizon - 1) // (divisor * most_steps) + 1)
    while clock.remaining and (step == divisor or horizon // step >= _FEWEST_STEPS_PER_ORDER * n):
        grid = grid_with_step(orders, step, divides_all=step == divisor)
        if grid.arcs < _MOST_ARCS and grid.memory <= memory:
            return grid
        step *= 2
    return None


def grid_with_step(orders: Orders, step: int, divides_all: bool) -> Grid:
    horizon = latest_end(orders)
    shortest = np.append(shortest_durations(orders), 0) // step
    drift = int((shortest[:-1] == 0).sum())
    release = orders.of["release"] // step
    last = np.minimum(orders.of["deadline"], horizon) // step + drift
    last[-1] = 0
    last_departure = (last - shortest)[:-1]  # by successor
    arcs = sum(
        np.maximum(0, np.minimum(last_departure, last_end) - first_end + 1).sum(dtype=float)
        for first_end, last_end in zip(release + shortest, last, strict=True)
    )
    memory = arcs * _BYTES_PER_ARC + (horizon // step + drift) * len(last) * _BYTES_PER_CELL
    return Grid(step, release, last, drift, float(arcs), float(memory), divides_all and not drift)
