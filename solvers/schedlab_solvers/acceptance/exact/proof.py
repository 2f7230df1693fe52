"""Closing the gap: multipliers and arc fixing at the root, then ever wider label passes beside a tree search.

The idea is that the two ends of the work suit different instances. Where time windows are tight, labels dominate
each other and one wide pass is a proof. Where they are wide, the bound is weak until the tree has decided which
orders are accepted. The invariant, after every step, is that no schedule earns more than both `bound` and the
incumbent plus the tolerance.

The relaxation is that of Silva, Kramer, Subramanian and Pessoa. Shrinking the network by reduced costs, and
finishing by dynamic programming, follows Tanaka and Araki's method for weighted tardiness.
"""

import math
from collections.abc import Generator, Iterator

import numpy as np

from schedlab_solvers.acceptance.common.orders import NEVER, best_revenues, shortest_durations
from schedlab_solvers.acceptance.common.run import Run
from schedlab_solvers.acceptance.exact.branch import EFFORT_PER_BUILT_ARC, EFFORT_PER_LABEL, Branch, Context
from schedlab_solvers.acceptance.exact.branching import split
from schedlab_solvers.acceptance.exact.diving import dive
from schedlab_solvers.acceptance.exact.grid import Grid, choose_grid
from schedlab_solvers.acceptance.exact.knapsack import knapsack
from schedlab_solvers.acceptance.exact.label_store import most_labels
from schedlab_solvers.acceptance.exact.multipliers import Pace, lower_the_bound
from schedlab_solvers.acceptance.exact.network import build_network
from schedlab_solvers.acceptance.exact.subproblem import Subproblem
from schedlab_solvers.acceptance.exact.tree import new_tree
from schedlab_solvers.shared.interleaving import interleave
from schedlab_solvers.time_network.best_first import BestFirst
from schedlab_solvers.time_network.network import Windows

# Rough multipliers guide a dive and narrow passes to a good schedule, which then makes the fine ones far cheaper.
_ROUGH_PACE, _FINE_PACE = Pace(step=0.15, stall=0.2), Pace(step=0.01, stall=0.02, foresight=15)
_FIRST_WIDTH, WIDE, _WIDEST = 16, 256, 2**30
_WIDTH_GROWTH = 3.0
_LEAST_GROWTH = 1.3  # when the memory allows no more than this, another pass would show nothing new
_FILLING = 0.9  # of the labels' memory, which the widest pass aims at
_FIRST_HEAT = 0.6
_TIME_FOR_A_DIVE = 10  # times the time so far; a shorter run gains more from narrow passes
_NETWORK_MEMORY = 0.6  # of the cap, at most
_LABEL_MEMORY = 0.8  # of what the network leaves


class Proof:
    def __init__(self, context: Context, grid: Grid | None) -> None:
        self.context, self._grid = context, grid
        self._root = _root_branch(context)
        self._tree: BestFirst[Branch] | None = None
        self._labels = self._widest_pass = 0

    @property
    def bound(self) -> float:
        return min(self._root.bound, self._tree.bound if self._tree else math.inf)

    @property
    def counters(self) -> dict[str, float]:
        branches = self._tree.explored if self._tree else 0
        return {"branches": float(branches), "labels": float(self._labels), "widest_pass": float(self._widest_pass)}

    def steps(self) -> Iterator[int]:
        """Yields the effort of each small piece of work. Ends early only at the memory cap."""
        root = yield from self.prepare()
        if root is not None:
            passes = self._passes(root, WIDE, widest=_WIDEST)
            yield from interleave((passes, self._pass_share), (self._branching(root), 1.0))

    def prepare(self) -> Generator[int, None, Subproblem | None]:
        """The work at the root, up to where the tree begins. Returns None if there is no network."""
        network = self._grid and build_network(self.context.orders, self._grid, self.context.best.clock)
        if not network:
            return None
        root = Subproblem(self.context, network, self._root)
        yield EFFORT_PER_BUILT_ARC * len(network.heads)
        del network  # fixing arcs soon replaces it
        yield from lower_the_bound(root, _ROUGH_PACE)
        clock = self.context.best.clock
        if clock.remaining > _TIME_FOR_A_DIVE * clock.seconds:
            yield from dive(root, root.branch.multipliers, _FIRST_HEAT)
            yield root.forbid_cycles()
        yield from self._passes(root, _FIRST_WIDTH, widest=WIDE)
        yield from lower_the_bound(root, _FINE_PACE)
        return root

    def one_pass(self, root: Subproblem, width: int) -> Generator[int, None, int]:
        """Returns the next pass's width, or 0 if the memory allows no wider one."""
        effort = root.fix_arcs_and_orders()
        labels = root.label_pass(width, root.branch.multipliers).labels
        self._labels += labels
        self._widest_pass = max(width, self._widest_pass)
        yield effort + EFFORT_PER_LABEL * labels
        capacity = most_labels(len(root.present), self.context.label_memory)
        growth = min(_WIDTH_GROWTH, _FILLING * capacity / max(1, labels))
        return int(width * growth) if growth >= _LEAST_GROWTH and width * growth <= _WIDEST else 0

    def _pass_share(self) -> float:
        return pass_share(tree_leads=self.bound < self._root.bound)

    def _branching(self, root: Subproblem) -> Iterator[int]:
        self._tree = new_tree(root)
        yield from self._tree.steps(lambda: split(root))

    def _passes(self, root: Subproblem, width: int, widest: int) -> Iterator[int]:
        while 0 < width <= widest and not root.closed:
            width = yield from self.one_pass(root, width)


def pass_share(tree_leads: bool) -> float:
    """Of the tree's effort. Where the tree has the better bound, time windows are wide, and no pass will do."""
    return 0.02 if tree_leads else 0.2


def grid_for(run: Run) -> Grid | None:
    return choose_grid(run.orders, _NETWORK_MEMORY * run.params["memory"] * 2**30, run.best.clock)


def new_proof(run: Run, grid: Grid | None) -> Proof:
    label_memory = _LABEL_MEMORY * (run.params["memory"] * 2**30 - (grid.memory if grid else 0))
    return Proof(Context(run.orders, run.best, run.tolerance, bool(grid and grid.is_exact), label_memory), grid)


def _root_branch(context: Context) -> Branch:
    """The knapsack's bound, and its dual prices as the first multipliers."""
    orders, size = context.orders, len(context.orders.of)
    bound, price_of_time = knapsack(orders)
    surplus = np.maximum(0, best_revenues(orders) - price_of_time * shortest_durations(orders))
    windows = Windows(np.zeros(size, np.int64), np.full(size, NEVER))
    return Branch(bound, windows, np.zeros(size, bool), np.append(surplus, 0.0))
