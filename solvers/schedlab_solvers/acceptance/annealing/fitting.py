"""Annealing one given set of orders until all of them fit.

The best set often fits only with the shortest setup before nearly every order. A search among feasible schedules
meets it only by luck. Here deadlines are soft, so each step towards such a sequence counts.
"""

import numpy as np
from numpy.typing import NDArray

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.acceptance.annealing.annealer import Cycle, anneal
from schedlab_solvers.acceptance.annealing.priced_schedule import load, new_schedule
from schedlab_solvers.acceptance.annealing.proposals import likely_successors
from schedlab_solvers.acceptance.common.orders import NEVER, Orders
from schedlab_solvers.shared.clock import Clock
from schedlab_solvers.shared.incumbent import new_incumbent, offer
from schedlab_solvers.shared.rng import Stream, uniform

# These count in mean avoidable setups. A draw decides between a mild, cool search and a strict, hot one.
_WEIGHTS, _FIRST_HEATS, _LAST_HEAT = (0.3, 1.0), (0.25, 1.1), 0.045
_REVENUE = 1e6  # so that no order is rejected


def fit(orders: Orders, chosen: NDArray[np.bool_], spare: float, trials: int, stream: Stream, clock: Clock) -> Ints:
    """A sequence of the chosen orders, as near as was found to one in which none loses more than `spare` revenue."""
    n, members, strictness = len(orders.of) - 1, np.flatnonzero(chosen), uniform(stream)
    unit = max(1.0, (orders.duration[np.ix_(members, members)] - orders.of["shortest"][members]).mean())
    soft = _with_soft_deadlines(orders, members, spare, np.interp(strictness, (0, 1), _WEIGHTS) / unit)
    start = np.append(members[np.argsort((soft.of["release"] + soft.of["due"])[members], kind="stable")], n)
    schedule, best = new_schedule(n), new_incumbent(n + 1, clock)
    offer(best, start, 0.0)
    schedule.worth[:] = soft.of["revenue"]
    load(soft, schedule, start)
    heat = float(np.interp(strictness, (0, 1), _FIRST_HEATS))
    cycle = Cycle(trials, 1 / unit, heat, _LAST_HEAT, goal=_REVENUE * len(members) - 0.1 / unit)
    anneal(soft, schedule, likely_successors(soft, clock), cycle, stream, best)
    return best.sequence


def _with_soft_deadlines(orders: Orders, members: Ints, spare: float, weight: float) -> Orders:
    real, of = orders.of[members], orders.of.copy()
    affordable = np.divide(spare, real["weight"], out=np.full(len(real), np.inf), where=real["weight"] > 0)
    of["deadline"][:-1] = -1
    of["due"][members] = np.minimum(real["deadline"], real["due"] + affordable)
    of["deadline"][members], of["revenue"][members], of["weight"][members] = NEVER, _REVENUE, weight
    return orders._replace(of=of)
