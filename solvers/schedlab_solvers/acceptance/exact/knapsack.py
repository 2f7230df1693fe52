"""A first bound, from the machine's total time alone."""

from typing import NamedTuple

import numpy as np

from schedlab_solvers.acceptance.common.orders import Orders, best_revenues, shortest_durations


class Knapsack(NamedTuple):
    bound: float
    price_of_time: float  # the revenue per tick of the best order that no longer fits


def knapsack(orders: Orders) -> Knapsack:
    """Dantzig's bound, in its dual form, which is valid for any price."""
    revenues, durations = best_revenues(orders), shortest_durations(orders)
    if not revenues.any():
        return Knapsack(0.0, 0.0)
    of = orders.of[:-1][revenues > 0]
    capacity = of["deadline"].max() - of["release"].min()
    takes_time = np.flatnonzero(durations)
    ranked = takes_time[np.argsort(-revenues[takes_time] / durations[takes_time], kind="stable")]
    left_out = ranked[np.cumsum(durations[ranked]) > capacity]
    price = float(revenues[left_out[0]] / durations[left_out[0]]) if len(left_out) else 0.0
    return Knapsack(float(price * capacity + np.maximum(0, revenues - price * durations).sum()), price)
