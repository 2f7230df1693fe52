"""How much revenue a proof may overlook. Revenues are real numbers, so "no schedule is better" needs a margin."""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Floats
from schedlab_solvers.acceptance.common.orders import Orders, best_revenues, revenues_at

_OF_THE_MEAN = 1e-5  # benchmark files round their weights at about this level, so finer differences mean nothing
# A bound is a sum of n terms whose partial sums reach 100 n times the largest revenue, each good to 16 digits.
_ROUNDING_PER_SQUARED_ORDER = 4e-14


class Tolerance(NamedTuple):
    """Both are shares of the largest revenue."""

    promised: float  # `optimal` means that no schedule is better by more
    searched: float  # what a search may prune: the same, unless the arithmetic is too coarse for it


def tolerance_of(orders: Orders) -> Tolerance:
    of, n = orders.of[:-1], len(orders.of) - 1
    attainable = best_revenues(orders)
    attainable = attainable[attainable > 0]
    if not len(attainable):
        return Tolerance(_OF_THE_MEAN, _OF_THE_MEAN)
    largest = of["revenue"].max()
    # An order can surely earn what it earns alone, so this part is at most 10⁻⁵ of the optimum.
    alone = revenues_at(of, of["release"] + orders.duration[n, :n])
    typical = (alone / largest).mean() or attainable.min() / largest
    promised = float(min(_OF_THE_MEAN * typical, _grain(attainable) / largest / 2))
    return Tolerance(promised, max(promised, _ROUNDING_PER_SQUARED_ORDER * n**2))


def _grain(revenues: Floats) -> float:
    """A difference that must not be overlooked: the common divisor of whole revenues, or else the least one."""
    if (revenues == np.round(revenues)).all():
        return float(np.gcd.reduce(revenues.astype(np.int64)))
    return float(revenues.min())
