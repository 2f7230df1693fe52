"""The Lagrangian dual of one node (section 3.2), by the subgradient method of Held, Wolfe and Crowder."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Floats, Ints
from schedlab_solvers.acceptance.common.decoding import offer_permutation
from schedlab_solvers.acceptance.common.orders import Orders
from schedlab_solvers.acceptance.lagrangian_bb.recursion import OUT_OF_TIME, best_relaxed_sequence, new_table
from schedlab_solvers.shared.incumbent import Incumbent
from schedlab_solvers.time_network.network import Windows


@dataclass
class Node:
    bound: float
    windows: Windows
    multipliers: Floats

    def __lt__(self, other: "Node") -> bool:
        """A heap yields the highest bound first."""
        return self.bound > other.bound


class Split(NamedTuple):
    """In one child the order cannot end by this time, and in the other it cannot end later."""

    order: int
    time: int


class _Relaxed(NamedTuple):
    bound: float  # L(μ)
    visits: Ints  # by order
    split: Split | None  # None if no order is repeated


class Dual:
    def __init__(self, orders: Orders, best: Incumbent, tolerance: float, patience: int) -> None:
        self._orders, self._best, self._tolerance, self._patience = orders, best, tolerance, patience
        self._table = new_table(orders, best.clock)

    def is_promising(self, node: Node) -> bool:
        return node.bound > self._tolerance - self._best.cost

    def tighten(self, node: Node, steps: int) -> Split | None:
        """Lower the node's bound, and leave it its best multipliers. Returns where to branch."""
        multipliers, split = node.multipliers, None
        lowest, scale, without_improvement = math.inf, 1.0, 0
        for _ in range(steps):
            relaxed = self._relax(node, multipliers)
            if relaxed is None:
                break
            split = relaxed.split or split
            without_improvement += 1
            if relaxed.bound < lowest:
                lowest, node.multipliers, without_improvement = relaxed.bound, multipliers, 0
            elif without_improvement >= self._patience:
                scale, without_improvement = scale / 2, 0
            excess = relaxed.visits - 1
            direction = np.where(multipliers > 0, excess, np.maximum(excess, 0))
            if not self.is_promising(node) or not direction.any():
                break
            gap = relaxed.bound + self._best.cost
            multipliers = np.maximum(0, multipliers + scale * gap / (direction**2).sum() * direction)
        if split is None and self.is_promising(node):
            # A sequence without repeats proves nothing while multipliers are slack. With none, it does.
            relaxed = self._relax(node, np.zeros_like(multipliers))
            split = relaxed.split if relaxed else None
        return split

    def _relax(self, node: Node, multipliers: Floats) -> _Relaxed | None:
        """Solve subproblem (6). Its sequence, less its repeats, may improve the incumbent. None if time is up."""
        profit, length = best_relaxed_sequence(self._orders, self._table, node.windows, multipliers, self._best.clock)
        if length == OUT_OF_TIME:
            return None
        path, ends = self._table.path[:length], self._table.ends[:length]
        offer_permutation(self._best, self._orders, path)
        bound = float(profit + multipliers.sum())
        node.bound = min(node.bound, bound)
        visits = np.bincount(path, minlength=len(multipliers))
        return _Relaxed(bound, visits, _branching_rule(path, ends, visits))


def _branching_rule(path: Ints, ends: Ints, visits: Ints) -> Split | None:
    """Section 3.3: the most repeated order, on a tie the last in the file, at the end of its first visit."""
    order = len(visits) - 1 - int(visits[::-1].argmax())
    return Split(order, int(ends[path == order][0])) if visits[order] > 1 else None
