"""Closing the gap: multipliers and arc fixing at the root, then ever wider label passes beside a tree search."""

import heapq
import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from schedlab_instances.model.schedule import Floats
from schedlab_solvers.acceptance.common.orders import best_revenues, knapsack, shortest_durations
from schedlab_solvers.acceptance.exact.branching import split
from schedlab_solvers.acceptance.exact.label_store import most_labels
from schedlab_solvers.acceptance.exact.network import Grid, build_network
from schedlab_solvers.acceptance.exact.subproblem import EFFORT_PER_LABEL, Branch, Context, Subproblem
from schedlab_solvers.shared.interleaving import interleave
from schedlab_solvers.time_network.paths import restrict

_BRANCH_WIDTH = 60
_WIDTH_GROWTH = 3.0
_PASS_SHARE = 0.2  # of the tree's effort
_TREE_MEMORY = 0.25  # of the labels' memory


class Proof:
    def __init__(self, context: Context, grid: Grid | None) -> None:
        self._context, self._grid = context, grid
        self._revenue = float(context.orders.of["revenue"][:-1].mean())
        bound, rate = knapsack(context.orders)
        surplus = np.maximum(0, best_revenues(context.orders) - rate * shortest_durations(context.orders))
        size = len(context.orders.of)
        windows = np.array([np.zeros(size, np.int64), np.full(size, 2**31)])
        self._root = Branch(bound, windows, np.zeros(size, bool), np.append(surplus, 0.0))
        self._open: list[tuple[float, int, Branch]] | None = None
        self._active = -math.inf  # the bound of the branch in hand, or of one that cannot be split
        self.counters = {"branches": 0.0, "labels": 0.0, "widest_pass": 0.0}

    @property
    def bound(self) -> float:
        """No schedule earns more than this and more than the incumbent."""
        if self._open is None:
            return self._root.bound
        return min(self._root.bound, max(self._active, -self._open[0][0] if self._open else -math.inf))

    def steps(self) -> Iterator[int]:
        """Yields the effort of each small piece of work. Ends early only at the memory cap."""
        network = self._grid and build_network(self._context.orders, self._grid, self._context.best.clock)
        if not network:
            return
        root = Subproblem(self._context, network, self._root)
        yield 5 * len(network.heads)
        del network
        yield from root.optimise(step=0.15 * self._revenue, stall=0.2)
        yield from self._passes(root, 16, 256)
        yield from root.optimise(step=0.01 * self._revenue, stall=0.02)
        yield from interleave((self._passes(root, 256, 2**30), _PASS_SHARE), (self._tree(root), 1.0))

    def _passes(self, root: Subproblem, width: int, widest: int) -> Iterator[int]:
        capacity = most_labels(len(self._root.required), self._context.label_memory)
        while width <= widest and not root.closed:
            effort = root.fix_arcs()
            result = root.search(width, self._root.multipliers)
            self.counters["labels"] += result.labels
            self.counters["widest_pass"] = max(width, self.counters["widest_pass"])
            yield effort + EFFORT_PER_LABEL * result.labels
            growth = min(_WIDTH_GROWTH, 0.9 * capacity / max(1, result.labels))
            if growth < 1.3:
                return
            width = int(width * growth)

    def _tree(self, root: Subproblem) -> Iterator[int]:
        """Best bound first, so that the bound falls even if the search does not finish."""
        tickets, size = count(), len(self._root.required)
        most_open = _TREE_MEMORY * self._context.label_memory / (500 + 8 * size * (size + 4))
        self._open, self._active = [], self._root.bound
        footprints, parent = self._footprints(), root
        while len(self._open) < most_open:
            children = [] if parent.closed else split(parent, marginal_multiplier=0.03 * self._revenue)
            if not children and not parent.closed:
                return
            for child in children:
                heapq.heappush(self._open, (-child.bound, -next(tickets), child))
            self._active = -math.inf
            yield 0
            if not self._open:
                return
            branch = heapq.heappop(self._open)[2]
            self._active = branch.bound
            self.counters["branches"] += 1
            parent = Subproblem(self._context, restrict(root.network, branch.windows, self._context.best.clock), branch)
            yield 2 * len(root.network.heads)
            yield from self._tighten(parent, footprints)

    def _tighten(self, subproblem: Subproblem, footprints: Floats) -> Iterator[int]:
        if subproblem.undecided.any():
            yield from subproblem.optimise(step=0.05 * self._revenue, stall=0.05)
        yield subproblem.fix_arcs()
        multipliers, effort = subproblem.sharpen(footprints)
        yield effort
        if not subproblem.undecided.any():
            yield from subproblem.steepen(multipliers, step=0.1 * self._revenue, stall=0.1)
            multipliers = subproblem.branch.multipliers = subproblem.steepest
        yield EFFORT_PER_LABEL * subproblem.search(_BRANCH_WIDTH, multipliers).labels

    def _footprints(self) -> Floats:
        """What each order's time is worth at the root: nothing where all nearly fit, so durations add a little."""
        orders = self._context.orders
        shortest = np.append(shortest_durations(orders), 0)
        worth: Floats = np.maximum(orders.of["revenue"] - self._root.multipliers, 0)
        worth += 0.02 * self._revenue * shortest / max(1.0, shortest.mean())
        return worth
