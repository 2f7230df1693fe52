"""One branch of the exact search at work: its network, its multipliers and its bound.

The invariant is that every schedule of the branch that would improve the incumbent is a path of `network`,
accepts the branch's required orders, and earns at most the branch's bound.
"""

import math
from collections import deque

import numpy as np
from numpy.typing import NDArray

from schedlab_instances.model.schedule import Floats
from schedlab_solvers.acceptance.exact.branch import EFFORT_PER_FIXED_ARC, Branch, Context
from schedlab_solvers.acceptance.exact.label_network import for_labels
from schedlab_solvers.acceptance.exact.label_store import new_store
from schedlab_solvers.acceptance.exact.labels import Pass, run_pass
from schedlab_solvers.shared.records import Records
from schedlab_solvers.time_network.arc_fixing import fix_arcs
from schedlab_solvers.time_network.cycles import without_cycles
from schedlab_solvers.time_network.network import Network
from schedlab_solvers.time_network.paths import (
    OUT_OF_TIME,
    Paths,
    best_path,
    new_paths,
    rounding_error,
    solve_backwards,
)

_FEWEST_RECENT_PATHS = 20  # or one for each order; branching takes its statistics from them
_CYCLE_MEMORY = 0.12  # of the labels' memory; a network that takes more is not strengthened
_USUAL_FRACTIONS = (1, 2, 4, 5, 10, 20, 100)  # the parts into which prices divide a unit of money
_WHOLE = 1e-10  # a number this close to a whole one was meant to be whole; n such errors stay within any tolerance


class Subproblem:
    def __init__(self, context: Context, network: Network, branch: Branch) -> None:
        self.context, self.branch = context, branch
        self.recent_paths: deque[Records] = deque(maxlen=max(_FEWEST_RECENT_PATHS, len(branch.multipliers)))
        self.lowest_dual = self.latest_dual = math.inf
        self._adopt(network)

    @property
    def needed(self) -> float:
        """The least revenue that would be an improvement."""
        least = self.context.tolerance - self.context.best.cost
        return math.ceil(least / self._unit) * self._unit - self.context.tolerance / 2 if self._unit else least

    @property
    def closed(self) -> bool:
        return self.branch.bound < self.needed

    @property
    def undecided(self) -> NDArray[np.bool_]:
        """The orders that may still be accepted or rejected."""
        return self.present & ~self.branch.required

    def bound_without(self, order: int) -> float:
        """A schedule that rejects an undecided order forgoes its multiplier."""
        return self._rounded_down(self.lowest_dual - float(self.branch.multipliers[order]))

    def evaluate(self, multipliers: Floats) -> int:
        """Solve the paths and note their bound. Returns the effort, or OUT_OF_TIME."""
        effort = solve_backwards(self.network, self._paths, multipliers, self.context.best.clock)
        if effort == OUT_OF_TIME:
            return OUT_OF_TIME
        self.latest_dual = float(self._paths.ahead["best"][0] + multipliers.sum()) + rounding_error(multipliers)
        if self.latest_dual < self.lowest_dual:
            self.lowest_dual, self.branch.multipliers = self.latest_dual, multipliers
            self._lower_bound_to(self.latest_dual)
        return effort

    def visits(self) -> NDArray[np.int64]:
        """How often the best path of the latest multipliers visits each order."""
        self.recent_paths.append(best_path(self.network, self._paths))
        return np.bincount(self.recent_paths[-1]["job"], minlength=len(self.present))

    def fix_arcs_and_orders(self) -> int:
        """Drop the arcs, and require the orders, without which the bound falls short. Returns the effort."""
        multipliers = self.branch.multipliers * self.present
        effort = self.fix_arcs(multipliers)
        if self.context.best.clock.remaining and not self.closed:
            # A schedule that rejects an order forgoes its multiplier.
            self.branch.required |= (multipliers > self.latest_dual - self.needed) & self.present
        return effort

    def fix_arcs(self, multipliers: Floats) -> int:
        """Returns the effort."""
        self.evaluate(multipliers)
        arcs, clock = len(self.network.heads), self.context.best.clock
        if not self.closed and clock.remaining:
            self._adopt(fix_arcs(self.network, self._paths, multipliers, self.needed - multipliers.sum(), clock))
        return EFFORT_PER_FIXED_ARC * arcs

    def forbid_cycles(self) -> int:
        """Strengthen the network against the recent paths. Returns the effort, which is 0 if nothing changed."""
        if self.closed:
            return 0
        memory = _CYCLE_MEMORY * self.context.label_memory
        network, effort = without_cycles(self.network, self.recent_paths, memory, self.context.best.clock)
        if effort:
            self._adopt(network)
        return effort

    def label_pass(self, width: int, multipliers: Floats) -> Pass:
        """One pass, which may improve the incumbent and the bound."""
        multipliers = multipliers * self.present
        self.evaluate(multipliers)
        result = self.run_pass(self.network, self._paths, multipliers, width)
        self._lower_bound_to(result.dropped)
        return result

    def run_pass(self, network: Network, paths: Paths, multipliers: Floats, width: int) -> Pass:
        """It may improve the incumbent, and leaves the bound alone."""
        context, clock = self.context, self.context.best.clock
        guide = for_labels(network, paths, multipliers, clock) if clock.remaining and not self.closed else None
        if guide is None:
            return Pass(math.inf, 0)
        return run_pass(context.orders, guide, new_store(guide, width, context.label_memory), self.needed, context.best)

    def _adopt(self, network: Network) -> None:
        self.network, self._paths = network, new_paths(network)
        self.present = np.bincount(network.nodes["job"][1:-1], minlength=len(self.branch.required)) > 0
        self._unit = _common_unit(network.nodes["revenue"]) if self.context.exact_revenues else 0.0
        if (self.branch.required & ~self.present).any():
            self._lower_bound_to(-math.inf)
            return
        # Steep multipliers never come near this plain bound, each order at its best.
        at_best = np.zeros(len(self.present))
        np.maximum.at(at_best, network.nodes["job"], network.nodes["revenue"])
        self._lower_bound_to(float(at_best.sum()))

    def _lower_bound_to(self, bound: float) -> None:
        self.branch.bound = self._rounded_down(min(bound, self.branch.bound))

    def _rounded_down(self, bound: float) -> float:
        if self._unit and math.isfinite(bound):
            return math.floor((bound + self.context.tolerance / 2) / self._unit) * self._unit
        return bound


def _common_unit(revenues: Floats) -> float:
    """A fraction of which every revenue is a multiple, or 0. An improvement is then at least that large."""
    fractional = revenues[revenues != np.round(revenues)]
    for parts in _USUAL_FRACTIONS:
        if (abs(fractional * parts - np.round(fractional * parts)) < _WHOLE).all():
            return 1 / parts
    return 0.0
