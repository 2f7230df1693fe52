"""Times and money in the ranges that HiGHS's absolute tolerances suit."""

import numpy as np

from schedlab_instances.model.schedule import Floats
from schedlab_solvers.acceptance.common.orders import Orders, best_revenues, earliest_ends, latest_end
from schedlab_solvers.shared.linear_model import Objective, tick_for

_LARGEST_REVENUE = 1000  # in the objective's unit, so that HiGHS's tolerances are a billionth of it


def revenue_objective(revenues: Floats) -> Objective:
    return Objective(unit=float(revenues.max(initial=0)) / _LARGEST_REVENUE or 1.0)


def in_few_ticks(orders: Orders) -> Orders:
    """Orders with small whole times, in which every schedule stays feasible and earns at least as much.

    Where a tick does not divide all times, durations and releases are rounded down and due dates up.
    """
    coarse = orders.of.copy()
    of, horizon, earliest = coarse[:-1], latest_end(orders), earliest_ends(orders)
    of["revenue"] = best_revenues(orders)  # and no order is late at its earliest
    of["deadline"] = np.minimum(of["deadline"], horizon)
    of["due"] = np.clip(of["due"], earliest, of["deadline"])
    fits = earliest <= of["deadline"]
    for date in ("release", "due", "deadline"):
        of[date][~fits] = 0

    # A schedule's times are multiples of a tick that divides these, so deadlines can be rounded down at no loss.
    can_be_late = of["due"] < of["deadline"]
    tick = tick_for(horizon, orders.duration[orders.duration <= horizon], of["release"], of["due"][can_be_late])
    of["release"] //= tick
    of["deadline"] = np.where(fits, of["deadline"] // tick, -1)
    of["due"] = np.minimum((of["due"] + tick - 1) // tick, of["deadline"])
    of["weight"] = np.minimum(of["weight"] * tick, of["revenue"])
    return Orders(coarse, np.minimum(orders.duration, horizon + tick) // tick)
