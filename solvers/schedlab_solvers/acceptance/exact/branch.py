"""A part of the search space as plain data, and what all parts of one search share."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from schedlab_instances.model.schedule import Floats
from schedlab_solvers.acceptance.common.orders import Orders
from schedlab_solvers.shared.incumbent import Incumbent
from schedlab_solvers.time_network.network import Windows

# Effort is counted in arcs looked at, not in seconds, so that a run without a time limit is reproducible.
# These are the measured costs of the other kinds of work.
EFFORT_PER_STEP = 20_000  # Python's share of one step of the multipliers
EFFORT_PER_LABEL, EFFORT_PER_TRIAL = 400, 20  # a trial is one move of the annealing
EFFORT_PER_BUILT_ARC, EFFORT_PER_FIXED_ARC, EFFORT_PER_COPIED_ARC = 5, 3, 2


@dataclass(frozen=True)
class Context:
    orders: Orders
    best: Incumbent
    tolerance: float
    exact_revenues: bool  # the nodes' revenues are those of real schedules
    label_memory: float  # bytes

    @property
    def mean_revenue(self) -> float:
        return float(self.orders.of["revenue"][:-1].mean())


@dataclass
class Branch:
    """Enough to rebuild a subproblem from the root's network, in this process or another."""

    bound: float
    windows: Windows  # in steps of the grid
    required: NDArray[np.bool_]  # such an order's multiplier may be negative
    multipliers: Floats
    metric: Floats | None = None  # what the r-algorithm has learned of the dual's shape
