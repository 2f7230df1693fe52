"""Branch and bound below the root, best bound first, so that the bound falls even if the search does not finish.

The invariant is that every better schedule lies in an open branch or in the one in hand. Branches are plain data,
and `tighten` needs nothing else but the root's network and footprints.
"""

import heapq
import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Floats
from schedlab_solvers.acceptance.common.orders import shortest_durations
from schedlab_solvers.acceptance.exact.branch import EFFORT_PER_COPIED_ARC, EFFORT_PER_LABEL, Branch
from schedlab_solvers.acceptance.exact.branching import split
from schedlab_solvers.acceptance.exact.multipliers import Pace, lower_the_bound, lower_the_waste, steepen
from schedlab_solvers.acceptance.exact.subproblem import Subproblem
from schedlab_solvers.time_network.arc_fixing import restrict

# A branch starts from its parent's multipliers, so short steps and an early end serve it.
_BOUND_PACE, _WASTE_PACE = Pace(step=0.05, stall=0.05), Pace(step=0.1, stall=0.1)
_BRANCH_WIDTH = 60  # a branch that needs a wider pass is cheaper to split
_MEMORY_SHARE = 0.25  # of the labels' memory, for the open branches
_BYTES_PER_BRANCH = 500  # Python's objects, beside the metric and four arrays by order
_LEAST_FOOTPRINT = 0.02  # in mean revenues, for an order of mean length


class _Open(NamedTuple):
    """Sorts by highest bound, then by latest made."""

    negated_bound: float
    negated_ticket: int
    branch: Branch


class Tree:
    def __init__(self, root: Subproblem) -> None:
        self._root = root
        self._open: list[_Open] = []
        self._in_hand = root.branch.bound  # the bound of the branch being worked on, or of one that cannot be split
        self.branches = 0

    @property
    def bound(self) -> float:
        return max(self._in_hand, -self._open[0].negated_bound if self._open else -math.inf)

    def steps(self) -> Iterator[int]:
        """Yields the effort of each small piece of work."""
        root, context, size = self._root, self._root.context, len(self._root.present)
        most_open = _MEMORY_SHARE * context.label_memory / (_BYTES_PER_BRANCH + 8 * size * (size + 4))
        tickets, footprints, subproblem = count(), _footprints(root), root
        while len(self._open) < most_open:
            if not subproblem.closed:
                children = split(subproblem)
                if not children:
                    return
                for child in children:
                    heapq.heappush(self._open, _Open(-child.bound, -next(tickets), child))
            self._in_hand = -math.inf
            yield 0
            if not self._open:
                return
            branch = heapq.heappop(self._open).branch
            self._in_hand = branch.bound
            self.branches += 1
            subproblem = Subproblem(context, restrict(root.network, branch.windows, context.best.clock), branch)
            yield EFFORT_PER_COPIED_ARC * len(root.network.heads)
            yield from tighten(subproblem, footprints)


def tighten(subproblem: Subproblem, footprints: Floats) -> Iterator[int]:
    """Try to close a branch: by its multipliers, by fixing arcs, and last by a narrow label pass."""
    if subproblem.undecided.any():
        yield from lower_the_bound(subproblem, _BOUND_PACE)
    yield subproblem.fix_arcs_and_orders()
    multipliers, effort = steepen(subproblem, footprints)
    yield effort
    if not subproblem.undecided.any():
        multipliers = yield from lower_the_waste(subproblem, multipliers, _WASTE_PACE)
        subproblem.branch.multipliers = multipliers
    yield EFFORT_PER_LABEL * subproblem.label_pass(_BRANCH_WIDTH, multipliers).labels


def _footprints(root: Subproblem) -> Floats:
    """What each order's time is worth at the root: nothing where all nearly fit, so durations add a little."""
    orders = root.context.orders
    shortest = np.append(shortest_durations(orders), 0)
    worth: Floats = np.maximum(orders.of["revenue"] - root.branch.multipliers, 0)
    return worth + _LEAST_FOOTPRINT * root.context.mean_revenue * shortest / max(1.0, shortest.mean())
