"""Branch and bound on the Lagrangian relaxation of ATIF (Silva, Kramer, Subramanian and Pessoa)."""

import heapq
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from schedlab_instances.model.errors import InputError
from schedlab_instances.model.parameters import Parameter, Params
from schedlab_instances.model.schedule import Floats, Ints
from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_solvers.acceptance.annealing.annealer import Annealer
from schedlab_solvers.acceptance.common.admission import require_positive_processing
from schedlab_solvers.acceptance.common.orders import (
    best_revenues,
    new_best,
    offer_permutation,
    outcome,
    pack,
    tolerance,
)
from schedlab_solvers.acceptance.lagrangian_bb.recursion import best_relaxed_sequence, new_table
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.shared.linear_model import MEMORY
from schedlab_solvers.shared.rehearsals import tiny_instance
from schedlab_solvers.shared.rng import new_stream
from schedlab_solvers.solver import Outcome, Request, Solver

_PARAMETERS = (
    Parameter("root_steps", "integer", 1000, "subgradient steps at the root", 1),
    Parameter("node_steps", "integer", 40, "subgradient steps at any other node", 1),
    Parameter("patience", "integer", 15, "steps without a better bound before the step size halves", 1),
    MEMORY,
)
_HEURISTIC_CYCLES = 12


@dataclass(order=True)
class _Node:
    priority: float  # the negated bound, so that the heap yields the highest first
    windows: Ints = field(compare=False)
    multipliers: Floats = field(compare=False)


class _Split(NamedTuple):
    order: int
    time: int


class _Search:
    def __init__(self, request: Request[AcceptanceInstance]) -> None:
        self.best = new_best(request.instance, start_clock(request.time_limit))
        self.orders = pack(request.instance)
        self.table = new_table(self.orders)
        self.tolerance = tolerance(request.instance)
        self.patience = request.params["patience"]

    def beats_incumbent(self, bound: float) -> bool:
        return bound > self.tolerance - self.best.cost

    def tighten(self, node: _Node, steps: int) -> _Split | None:
        """Held, Wolfe and Crowder's subgradient steps. Returns where to branch, if a sequence says so."""
        multipliers, scale, idle, split = node.multipliers, 1.0, 0, None
        lowest = np.inf
        for _ in range(steps):
            if (solved := self._relax(node, multipliers)) is None:
                break
            bound, visits, latest_split = solved
            split, idle = latest_split or split, idle + 1
            if bound < lowest:
                lowest, node.multipliers, idle = bound, multipliers, 0
            elif idle >= self.patience:
                scale, idle = scale / 2, 0
            direction = np.where(multipliers > 0, visits - 1, np.maximum(visits - 1, 0))
            if not self.beats_incumbent(-node.priority) or not direction.any():
                break
            step = scale * (bound + self.best.cost) / (direction**2).sum()
            multipliers = np.maximum(0, multipliers + step * direction)
        if split is None and self.beats_incumbent(-node.priority):
            # A sequence without repeats proves nothing while multipliers are slack. With none, it does.
            solved = self._relax(node, np.zeros_like(multipliers))
            split = solved[2] if solved else None
        return split

    def _relax(self, node: _Node, multipliers: Floats) -> tuple[float, Ints, _Split | None] | None:
        profit, length = best_relaxed_sequence(self.orders, self.table, node.windows, multipliers, self.best.clock)
        if length < 0:
            return None
        path = self.table.path[:length]
        offer_permutation(self.best, self.orders, path)
        bound = profit + multipliers.sum()
        node.priority = max(node.priority, -bound)
        visits = np.bincount(path, minlength=len(multipliers))
        order = len(visits) - 1 - int(visits[::-1].argmax())  # the most repeated; on a tie, the highest index
        split = _Split(order, int(self.table.ends[:length][path == order][0])) if visits[order] > 1 else None
        return bound, visits, split


def _solve(request: Request[AcceptanceInstance]) -> Outcome:
    search, params = _Search(request), request.params
    orders, best = search.orders, search.best
    annealer = Annealer(orders, best, new_stream(request.seed))
    for _ in range(_HEURISTIC_CYCLES):
        annealer.cycle()
    revenues = best_revenues(orders)
    windows = np.array([orders.of["release"][:-1], orders.of["deadline"][:-1]])
    open_nodes, solved = [_Node(-revenues.sum(), windows, revenues / 2)], 0
    most_nodes = params["memory"] * 2**30 / (400 + 3 * revenues.nbytes)
    while 0 < len(open_nodes) < most_nodes and search.beats_incumbent(-open_nodes[0].priority):
        node = heapq.heappop(open_nodes)
        split = search.tighten(node, params["node_steps" if solved else "root_steps"])
        solved += 1
        if not best.clock.remaining:
            heapq.heappush(open_nodes, node)
            break
        if split and search.beats_incumbent(-node.priority):
            for side, limit in ((0, split.time + 1), (1, split.time)):
                child = _Node(node.priority, node.windows.copy(), node.multipliers)
                child.windows[side, split.order] = limit
                heapq.heappush(open_nodes, child)
    return outcome(request.instance, orders, best, float(-open_nodes[0].priority) if open_nodes else 0.0, nodes=solved)


def _admit(instance: AcceptanceInstance, params: Params) -> None:
    require_positive_processing(instance)
    needed = 8 * (instance.n + 3) * (int(instance.deadline.max()) + 1) / 2**30
    if needed > params["memory"]:
        raise InputError(
            f"the table over all times would take {needed:,.1f} GiB, more than memory = {params['memory']:g}; "
            "raise that parameter or use exact"
        )


LAGRANGIAN_BB = Solver(
    "acceptance",
    "lagrangian-bb",
    "Branch and bound on the Lagrangian relaxation of the arc-time-indexed model",
    _solve,
    _PARAMETERS,
    rehearsals=tiny_instance,
    admit=_admit,
)
