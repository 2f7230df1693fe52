"""One branch of the exact search: its network, its multipliers and its bound."""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from schedlab_instances.model.schedule import Floats, Ints
from schedlab_solvers.acceptance.common.orders import Orders
from schedlab_solvers.acceptance.exact.label_network import new_guide
from schedlab_solvers.acceptance.exact.label_store import new_store
from schedlab_solvers.acceptance.exact.labels import Pass, run_pass
from schedlab_solvers.acceptance.exact.network import Network
from schedlab_solvers.shared.incumbent import Incumbent
from schedlab_solvers.shared.records import Records
from schedlab_solvers.time_network.paths import fix_arcs, new_paths, solve_backwards, trace_best_path
from schedlab_solvers.time_network.r_algorithm import Dilation

# Effort is counted in arcs looked at, not in seconds, so that a run without a time limit is reproducible.
_EFFORT_PER_STEP = 20_000
EFFORT_PER_LABEL = 200
_FIXING_GAIN = 0.6  # arcs are fixed again once the gap has shrunk to this share
# In largest revenues. A minimum can lie at infinity, and beyond this, rounding would eat a proof's tolerance.
_LARGEST_MULTIPLIER = 100
_STEEPNESS = (2, 4, 8, 16)


@dataclass(frozen=True)
class Context:
    orders: Orders
    best: Incumbent
    tolerance: float
    exact_revenues: bool  # the nodes' revenues are those of real schedules
    label_memory: float


@dataclass
class Branch:
    """Enough to rebuild a subproblem from the root's network."""

    bound: float
    windows: Ints  # [first or last, order]: the steps at which each order may end
    required: NDArray[np.bool_]  # such an order's multiplier may be negative
    multipliers: Floats
    metric: Floats | None = None


class Subproblem:
    def __init__(self, context: Context, network: Network, branch: Branch) -> None:
        self._context, self.branch = context, branch
        self.recent_paths: deque[Records] = deque(maxlen=max(20, len(branch.multipliers)))
        self._dual = self._latest_dual = math.inf
        self.steepest = branch.multipliers
        self._adopt(network)

    @property
    def needed(self) -> float:
        """The least revenue that would be an improvement."""
        least = self._context.tolerance - self._context.best.cost
        return math.ceil(least / self._unit) * self._unit - self._context.tolerance / 2 if self._unit else least

    @property
    def closed(self) -> bool:
        return self.branch.bound < self.needed

    def optimise(self, step: float, stall: float) -> Iterator[int]:
        """Lower the bound, until a stretch of steps gains less than the share `stall` of the gap."""
        return self._minimise(self.branch.multipliers, step, stall, steep=False)

    def steepen(self, multipliers: Floats, step: float, stall: float) -> Iterator[int]:
        """Lower the share of the machine's time that a better schedule could waste; below 0 there is none.

        Once every order is decided, the lowest bound comes from giving time no price at all, which guides
        neither labels nor branching.
        """
        return self._minimise(multipliers, step, stall, steep=True)

    def _minimise(self, start: Floats, step: float, stall: float, steep: bool) -> Iterator[int]:
        branch, search = self.branch, Dilation(start, step, self.branch.metric)
        largest = _LARGEST_MULTIPLIER * self._context.orders.of["revenue"].max()
        history, fixed_at, patience = [math.inf], math.inf, len(start) + 10
        while not self.closed and self._context.best.clock.remaining:
            # Reflection keeps a multiplier non-negative without the stalling of a projection.
            signs = np.where(branch.required | (search.point >= 0), 1.0, -1.0) * self._present
            multipliers = search.point * signs
            if abs(multipliers).max() > largest or (effort := self._evaluate(multipliers)) < 0:
                break
            gap = self._waste(multipliers) if steep else self._dual - self.needed
            if steep and gap < history[-1]:
                self.steepest = multipliers
            history.append(min(gap, history[-1]))
            path = self.network.nodes[self._paths.path[: trace_best_path(self.network, self._paths)]]
            self.recent_paths.append(path)
            wanted = 1 + min(gap, 1) if steep else 1
            search.advance((wanted - np.bincount(path["order"], minlength=len(signs))) * signs)
            if history[-1] < _FIXING_GAIN * fixed_at and len(history) % 10 == 2:
                fixed_at = history[-1]
                effort += self._fix_arcs(self.steepest * self._present) if steep else self.fix_arcs()
            yield effort + _EFFORT_PER_STEP
            if len(history) > patience and history[-patience] - history[-1] <= stall * history[-1]:
                break
        branch.metric = search.metric

    def _waste(self, multipliers: Floats) -> float:
        """The gap left by the multipliers just evaluated, as a share of the price of all orders' time."""
        price = np.maximum(self._context.orders.of["revenue"] * self._present - multipliers, 0).sum()
        return float((self._latest_dual - self.needed) / max(1e-9, price))

    def fix_arcs(self) -> int:
        """Drop the arcs, and require the orders, without which the bound falls short. Returns the effort."""
        multipliers = self.branch.multipliers * self._present
        effort = self._fix_arcs(multipliers)
        if self._context.best.clock.remaining and not self.closed:
            self.branch.required |= (multipliers > self._latest_dual - self.needed) & self._present
        return effort

    @property
    def undecided(self) -> NDArray[np.bool_]:
        """The orders that may still be accepted or rejected."""
        return self._present & ~self.branch.required

    def sharpen(self, footprints: Floats) -> tuple[Floats, int]:
        """The multipliers that prune labels best, and the effort of finding them.

        The best multipliers price time at the marginal order's rate. Once that order is decided, wasted
        time costs far more, and steeper prices say so: their bound is higher, but it falls faster.
        `footprints` are the orders' revenues less their multipliers at the root.
        """
        revenue = self._context.orders.of["revenue"] * self._present
        chosen = self.branch.multipliers * self._present
        effort = self._evaluate(chosen)
        least = self._waste(chosen)
        for steepness in _STEEPNESS:
            if self.closed:
                break
            steep = revenue - steepness * footprints * self._present
            multipliers = np.where(self.branch.required, steep, np.maximum(steep, 0))
            effort += self._fix_arcs(multipliers)
            waste = self._waste(multipliers)
            if waste >= least:
                break
            chosen, least = multipliers, waste
        return chosen, effort

    def search(self, width: int, multipliers: Floats) -> Pass:
        """One label pass, which may improve the incumbent and the bound."""
        multipliers, context = multipliers * self._present, self._context
        self._evaluate(multipliers)
        if self.closed or not context.best.clock.remaining:
            return Pass(math.inf, 0)
        guide = new_guide(self.network, self._paths, multipliers)
        store = new_store(guide, width, context.label_memory)
        result = run_pass(context.orders, guide, store, self.needed, context.best)
        self._lower_bound_to(result.dropped)
        return result

    def _fix_arcs(self, multipliers: Floats) -> int:
        self._evaluate(multipliers)
        arcs, clock = len(self.network.heads), self._context.best.clock
        if not self.closed and clock.remaining:
            self._adopt(fix_arcs(self.network, self._paths, multipliers, self.needed - multipliers.sum(), clock))
        return 3 * arcs

    def _adopt(self, network: Network) -> None:
        self.network, self._paths = network, new_paths(network)
        self._present = np.bincount(network.nodes["order"][1:-1], minlength=len(self.branch.required)) > 0
        self._unit = _common_unit(network.nodes["revenue"]) if self._context.exact_revenues else 0.0
        # Steep multipliers never come near this plain bound, each order at its best.
        at_best = np.zeros(len(self._present))
        np.maximum.at(at_best, network.nodes["order"], network.nodes["revenue"])
        self._lower_bound_to(-math.inf if (self.branch.required & ~self._present).any() else float(at_best.sum()))

    def _lower_bound_to(self, bound: float) -> None:
        bound = min(bound, self.branch.bound)
        if self._unit and math.isfinite(bound):
            bound = math.floor((bound + self._context.tolerance / 2) / self._unit) * self._unit
        self.branch.bound = bound

    def _evaluate(self, multipliers: Floats) -> int:
        """Solve the paths and note their bound. Returns the effort."""
        effort = solve_backwards(self.network, self._paths, multipliers, self._context.best.clock)
        if effort < 0:
            return -1
        dual = self._latest_dual = float(self._paths.ahead["best"][0] + multipliers.sum())
        if dual < self._dual:
            self._dual, self.branch.multipliers = dual, multipliers
            self._lower_bound_to(dual)
        return effort


def _common_unit(revenues: Floats) -> float:
    """A fraction of which every revenue is a multiple, or 0. An improvement is then at least that large."""
    fractional = revenues[revenues != np.round(revenues)]
    for parts in (1, 2, 4, 5, 10, 20, 100):
        if (abs(fractional * parts - np.round(fractional * parts)) < 1e-9).all():
            return 1 / parts
    return 0.0
