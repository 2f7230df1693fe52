"""A part of the search space as plain data, and what all parts of one search share.

Values are maximised, so they are negated costs, and a job's prize for being done is a negative multiplier.
"""

import math
from dataclasses import dataclass

from schedlab_instances.model.schedule import Floats
from schedlab_solvers.shared.incumbent import Incumbent
from schedlab_solvers.tardiness.exact.grid import Grid
from schedlab_solvers.time_network.network import Windows
from schedlab_solvers.time_network.paths import rounding_error


@dataclass
class Branch:
    """Enough to rebuild a subproblem from the root's network, in this process or another."""

    bound: float
    windows: Windows  # in steps of the grid
    multipliers: Floats
    metric: Floats | None = None  # what the r-algorithm has learned of the dual's shape


@dataclass(frozen=True)
class Context:
    grid: Grid
    best: Incumbent
    unit: int  # every schedule's cost is a multiple of this
    memory: float  # bytes

    def is_closed(self, branch: Branch) -> bool:
        return branch.bound <= -self.best.cost

    def needed(self, multipliers: Floats) -> float:
        """The least value that can be computed, with these multipliers, for a better schedule."""
        return self.unit - self.best.cost - rounding_error(multipliers, self.best.cost)

    def note_bound(self, branch: Branch, value: float, multipliers: Floats) -> None:
        """Lower the branch's bound to a value that was computed with these multipliers."""
        if math.isfinite(value):
            value = math.floor((value + rounding_error(multipliers, self.best.cost)) / self.unit) * self.unit
        branch.bound = min(branch.bound, value)
