"""A run's whole course as one cost, for `objective = "anytime"`.

Berthold's (2013) primal gap of a cost z to a target t is 1 − t/z, and 1 while there is no solution. Its area over the
time limit is 1 − t · mean(1/z), so runs rank by the mean of 1/z alone, whatever the target is. The anytime cost is the
constant cost that has the same area. One is added to the costs, so that zero is allowed.
"""

from collections.abc import Sequence

import numpy as np

_LATEST = 0.99  # of the limit; a result that comes later, as the last one may, still counts for the rest


def anytime_cost(trace: Sequence[tuple[float, float]], time_limit: float) -> float:
    """`trace` holds (seconds, cost) for each improvement. The best cost holds until the limit."""
    seconds, costs = np.array(sorted(trace)).T
    shares = np.diff((seconds / time_limit).clip(0, _LATEST), append=1.0)
    merit = float(shares @ [_merit(cost) for cost in np.minimum.accumulate(costs)])
    return 1 / merit - 1 if merit <= 1 else 1 - merit


def _merit(cost: float) -> float:
    """Falls towards 0, the merit of no solution. A negative cost is a gain g, whose primal gap is 1 − g/t."""
    return 1 / (1 + cost) if cost >= 0 else 1 - cost
