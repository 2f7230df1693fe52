"""The paper's dynamic program for the Lagrangian subproblem, in which an order may be repeated."""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Floats, Ints
from schedlab_solvers.acceptance.common.orders import Orders, loss
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.shared.moves import reverse


class Table(NamedTuple):
    profit: Floats  # R*(i, t) at [t, i]: the best reduced profit of a sequence whose last order i ends by t
    arrival: Ints  # [successor, predecessor]: setup plus processing
    path: Ints  # the best sequence's orders...
    ends: Ints  # ...and their completion times


def new_table(orders: Orders) -> Table:
    times = max(0, int(orders.of["deadline"][:-1].max())) + 1
    path, ends = np.zeros((2, times), np.int64)
    return Table(np.empty((times, len(orders.of))), orders.duration.T.copy(), path, ends)


@kernel
def best_relaxed_sequence(
    orders: Orders, table: Table, windows: Ints, multipliers: Floats, clock: Clock
) -> tuple[float, int]:
    """Its reduced profit and its length, where order i may end from windows[0, i] to windows[1, i].

    The length is −1 if the clock ran out.
    """
    n, profit = len(multipliers), table.profit
    for time in range(len(profit)):
        if time % 16 == 0 and expired(clock):
            return 0.0, -1
        profit[time, n] = 0.0
        for order in range(n):
            best = profit[time - 1, order] if time else -np.inf
            if windows[0, order] <= time <= windows[1, order]:
                record = orders.of[order]
                earned = record.revenue - loss(record, time) - multipliers[order]
                best = max(best, earned + _best_predecessor(orders, table, order, time)[0])
            profit[time, order] = best
    time = len(profit) - 1
    order = n
    for last in range(n):
        if profit[time, last] > profit[time, order]:
            order = last
    total, length = profit[time, order], 0
    while order != n:
        while time and profit[time - 1, order] == profit[time, order]:
            time -= 1
        table.path[length], table.ends[length] = order, time
        length += 1
        previous = _best_predecessor(orders, table, order, time)[1]
        order, time = previous, time - table.arrival[order, previous]
    reverse(table.path, 0, length)
    reverse(table.ends, 0, length)
    return total, length


@kernel
def _best_predecessor(orders: Orders, table: Table, order: int, end: int) -> tuple[float, int]:
    best, chosen, release = -np.inf, 0, orders.of[order].release
    for previous, duration in enumerate(table.arrival[order]):
        if end - duration >= release and previous != order:
            value = table.profit[np.uint64(end - duration), np.uint64(previous)]
            if value > best:
                best, chosen = value, previous
    return best, chosen
