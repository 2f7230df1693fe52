"""Closing the gap for weighted tardiness: multipliers and arc fixing, then ever wider label passes beside a tree.

The idea is Tanaka and Araki's (2013): bound the problem by paths that may repeat jobs, and use that bound to delete
nearly all of the network. They then add jobs to the network's states until no cycle is left. Here that is done only
where it is cheap. A label then remembers all of its jobs, and so can also dominate labels that end at other times.

The invariant, after every step, is that no schedule costs less than `bound`. Each rule that deletes an arc or a label
keeps some optimal schedule, unless the incumbent is one.
"""

import math
from collections.abc import Generator, Iterator

import numpy as np

from schedlab_instances.problems.tardiness.instance import TardinessInstance
from schedlab_solvers.shared.incumbent import Incumbent
from schedlab_solvers.shared.interleaving import interleave
from schedlab_solvers.tardiness.exact.branch import Branch, Context
from schedlab_solvers.tardiness.exact.grid import Grid, choose_grid, cost_unit, first_multipliers
from schedlab_solvers.tardiness.exact.label_pass import widest
from schedlab_solvers.tardiness.exact.multipliers import Pace, lower_the_bound
from schedlab_solvers.tardiness.exact.network import Cells, affordable_cells, build_network
from schedlab_solvers.tardiness.exact.simple_bound import simple_bound
from schedlab_solvers.tardiness.exact.subproblem import Subproblem
from schedlab_solvers.tardiness.exact.time_prices import priced_multipliers
from schedlab_solvers.tardiness.exact.tree import new_tree, split
from schedlab_solvers.tardiness.exact.without_setups import TimeRelaxation
from schedlab_solvers.time_network.best_first import BestFirst
from schedlab_solvers.time_network.network import Network, Windows

# Rough multipliers guide narrow passes to a good schedule, which then makes the fine ones far cheaper.
_ROUGH_PACE, _FINE_PACE = Pace(step=0.05, stall=0.2), Pace(step=0.1, stall=0.02, foresight=8)
# Without setups a step is cheap, and each node that it rules out saves n arcs.
_FIRST_PACES = tuple(Pace(step=0.1, stall=stall) for stall in (0.3, 0.02))
_PASS_FORESIGHT = 2  # a pass is widened if this many gains like its own would close the gap
_FIRST_WIDTH, _WIDE, _WIDTH_GROWTH = 100, 6400, 4
FIRST_WIDE_PASS = _WIDTH_GROWTH * _WIDE
LEADERS_SHARE = 3.0  # of the other's effort, for the passes or the tree: neither wins on all kinds of instance
_NETWORK_MEMORY, _LABEL_MEMORY = 0.6, 0.6  # of the cap, at most; by the time of wide passes the network has shrunk
_EFFORT_PER_BUILT_ARC = 8
# Before its bound is of any use, a proof costs about this much for each arc, or for each cell and job without setups.
_LEAST_EFFORT_PER_ARC, _LEAST_EFFORT_PER_CELL_AND_JOB = 40, 4


class Proof:
    def __init__(self, instance: TardinessInstance, best: Incumbent, memory: float = 2.0 * 2**30) -> None:
        """`memory` is in bytes. `best` must hold a schedule by the time of the first step."""
        self._instance, self._best, self._memory = instance, best, memory
        size = instance.n + 1
        everywhere = Windows(np.zeros(size, np.int64), np.full(size, np.iinfo(np.int32).max))
        self._root = Branch(-simple_bound(instance), everywhere, np.zeros(size))
        self._grid = grid = choose_grid(instance, _NETWORK_MEMORY * memory)
        self.context = None if grid is None else Context(grid, best, cost_unit(grid), memory)
        self._tree: BestFirst[Branch] | None = None
        self._labels = self._widest_pass = 0

    @property
    def bound(self) -> float:
        return min(self._best.cost, 0.0 - min(self._root.bound, self._tree.bound if self._tree else math.inf))

    @property
    def counters(self) -> dict[str, float]:
        branches = self._tree.explored if self._tree else 0
        return {"branches": branches, "labels": self._labels, "widest_pass": self._widest_pass}

    def least_effort(self) -> float:
        if self._grid is None:
            return math.inf
        rate = _LEAST_EFFORT_PER_ARC if self._grid.has_setups else _LEAST_EFFORT_PER_CELL_AND_JOB
        return rate * self._grid.horizon * self._instance.n**2

    def steps(self) -> Iterator[int]:
        """Yields the effort of each small piece of work. The caller stops at the time limit or when the gap closes."""
        root = yield from self.prepare()
        if root is None:
            return
        self._tree = new_tree(root)
        wide_passes = self._passes(root, FIRST_WIDE_PASS, math.inf)
        yield from interleave((wide_passes, 1.0), (self._tree.steps(lambda: split(root)), self._tree_share))

    def prepare(self) -> Generator[int, None, Subproblem | None]:
        """The work at the root, up to where the tree begins. Returns None if no network fits."""
        context = self.context
        if context is None:
            return None
        grid = context.grid
        self._root.multipliers = first_multipliers(grid, self._best.sequence)
        if grid.has_setups:
            network = self._network_on(grid, affordable_cells(grid, self._best.cost))
        else:
            network = yield from self._network_without_setups(context)
        if network is None:
            return None
        root = Subproblem(context, network, self._root)
        yield _EFFORT_PER_BUILT_ARC * len(network.heads)
        del network  # fixing arcs soon replaces it
        yield from lower_the_bound(context, self._root, root, _ROUGH_PACE)
        yield root.forbid_cycles()
        yield from self._passes(root, _FIRST_WIDTH, _WIDE)
        yield from root.tighten(_FINE_PACE)
        return root

    def one_pass(self, root: Subproblem, width: int) -> Generator[int, None, int]:
        """Returns the next pass's width, or 0 if the memory allows no wider one."""
        most = int(widest(self._instance.n, _LABEL_MEMORY * self._memory))
        self._widest_pass = max(min(width, most), self._widest_pass)
        self._labels += yield from root.label_pass(min(width, most))
        return _WIDTH_GROWTH * width if width < most else 0

    def _tree_share(self) -> float:
        is_leading = self._tree is not None and self._tree.bound < self._root.bound
        return LEADERS_SHARE if is_leading else 1 / LEADERS_SHARE

    def _network_on(self, grid: Grid, cells: Cells) -> Network | None:
        return build_network(grid, cells, _NETWORK_MEMORY * self._memory, self._best.clock)

    def _network_without_setups(self, context: Context) -> Generator[int, None, Network | None]:
        """Rule out cells, with ever more patience, until the network on the others fits in memory."""
        grid, root = context.grid, self._root
        relaxation = TimeRelaxation(context, root)
        priced = yield from priced_multipliers(context, root)
        root.multipliers = min(root.multipliers, priced, key=relaxation.dual)
        for pace in _FIRST_PACES:
            yield from lower_the_bound(context, root, relaxation, pace)
            yield relaxation.shrink()
            network = self._network_on(grid, relaxation.cells())
            if network is not None:
                break
        # A path of the network may stop early. A high prize for each step of work changes no full path's bound.
        prize_per_step = float(grid.jobs["weight"].sum()) * grid.step
        root.multipliers = root.multipliers - prize_per_step * np.append(grid.steps[-1], 0)
        return network

    def _passes(self, root: Subproblem, width: int, last_width: float) -> Iterator[int]:
        """They go on beyond `last_width` while their gains promise a proof."""
        is_promising = False
        while width and (width <= last_width or is_promising) and not root.closed:
            before = root.branch.bound
            width = yield from self.one_pass(root, width)
            is_promising = _PASS_FORESIGHT * (before - root.branch.bound) > root.branch.bound + self._best.cost
