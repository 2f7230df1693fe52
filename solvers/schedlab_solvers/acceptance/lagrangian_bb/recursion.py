"""The paper's dynamic program for the Lagrangian subproblem (section 3.2), in which an order may be repeated."""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Floats, Ints
from schedlab_solvers.acceptance.common.orders import Orders, latest_end, loss
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.shared.moves import reverse
from schedlab_solvers.time_network.network import Windows

OUT_OF_TIME = -1
_ARCS_PER_CLOCK_READING = 200_000  # well under a millisecond


class Table(NamedTuple):
    profit: Floats  # R*(i, t) at [t, i]: the best reduced profit of a sequence whose last order i ends by t
    arrival: Ints  # [successor, predecessor]: setup plus processing
    path: Ints  # the best sequence's orders...
    ends: Ints  # ...and their completion times


def new_table(orders: Orders, clock: Clock) -> Table:
    times = latest_end(orders) + 1
    path, ends = np.zeros((2, times), np.int64)
    arrival = np.empty_like(orders.duration)
    _transpose(orders.duration, arrival, clock)
    return Table(np.empty((times, len(orders.of))), arrival, path, ends)


@kernel
def _transpose(source: Ints, target: Ints, clock: Clock) -> None:
    """Left unfinished only if the clock has run out, after which nothing reads it."""
    for row in range(len(target)):
        if expired(clock):
            return
        for column in range(len(target)):
            target[row, column] = source[column, row]


@kernel
def best_relaxed_sequence(
    orders: Orders, table: Table, windows: Windows, multipliers: Floats, clock: Clock
) -> tuple[float, int]:
    """Put the best sequence into the table. Returns its reduced profit, and its length or OUT_OF_TIME."""
    n, profit = len(multipliers), table.profit
    times_per_reading = 1 + _ARCS_PER_CLOCK_READING // (n * n)
    for time in range(len(profit)):
        if time % times_per_reading == 0 and expired(clock):
            return 0.0, OUT_OF_TIME
        profit[time, n] = 0.0
        for order in range(n):
            # R*(i, t) = max(R*(i, t − 1), f(i, t) − μ(i) + max over j ≠ i of R*(j, t − p(i) − s(j, i)))
            best = profit[time - 1, order] if time else -np.inf
            if windows.first[order] <= time <= windows.last[order]:
                record = orders.of[order]
                before, _ = _best_predecessor(orders, table, order, time)
                best = max(best, record.revenue - loss(record, time) - multipliers[order] + before)
            profit[time, order] = best
    return _trace_back(orders, table)


@kernel
def _trace_back(orders: Orders, table: Table) -> tuple[float, int]:
    n, profit = len(orders.of) - 1, table.profit
    order, time = n, len(profit) - 1
    for last in range(n):
        if profit[time, last] > profit[time, order]:
            order = last
    total, length = profit[time, order], 0
    while order != n:
        while time and profit[time - 1, order] == profit[time, order]:
            time -= 1
        table.path[length], table.ends[length] = order, time
        length += 1
        _, previous = _best_predecessor(orders, table, order, time)
        order, time = previous, time - table.arrival[order, previous]
    reverse(table.path, 0, length)
    reverse(table.ends, 0, length)
    return total, length


@kernel
def _best_predecessor(orders: Orders, table: Table, order: int, end: int) -> tuple[float, int]:
    """The best profit before `order` if it ends at `end`, and the order that gives it."""
    best, chosen, release = -np.inf, 0, orders.of[order].release
    for previous, duration in enumerate(table.arrival[order]):
        if end - duration >= release and previous != order:
            value = table.profit[np.uint64(end - duration), np.uint64(previous)]
            if value > best:
                best, chosen = value, previous
    return best, chosen
