"""Branch and bound below the root. Exploring a branch needs nothing else but the root's network and footprints."""

import zlib
from collections.abc import Iterator
from functools import partial

import numpy as np

from schedlab_instances.model.schedule import Floats
from schedlab_solvers.acceptance.common.orders import shortest_durations
from schedlab_solvers.acceptance.exact.branch import EFFORT_PER_COPIED_ARC, EFFORT_PER_LABEL, Branch
from schedlab_solvers.acceptance.exact.branching import split
from schedlab_solvers.acceptance.exact.diving import dive, fit_all
from schedlab_solvers.acceptance.exact.multipliers import Pace, lower_the_bound, lower_the_waste, steepen
from schedlab_solvers.acceptance.exact.subproblem import Subproblem
from schedlab_solvers.shared.rng import new_stream, uniform
from schedlab_solvers.time_network.arc_fixing import restrict
from schedlab_solvers.time_network.best_first import BestFirst, Exploration

# A branch starts from its parent's multipliers, so short steps and an early end serve it.
_BOUND_PACE = Pace(step=0.05, stall=0.05, patience=0.25, foresight=5)
_WASTE_PACE = Pace(step=0.1, stall=0.1, foresight=12)
_BRANCH_WIDTH, _WIDTH_GROWTH, _WIDEST = 60, 4, 20_000
_FORESIGHT = 3  # a pass is widened if this many gains like its own would close the branch
_DIVING, _AT_ROOT = 0.1, 0.5  # the share of the open branches that end in a dive; of those, the root's
_MEMORY_SHARE = 0.25  # of the labels' memory, for the open branches
_BYTES_PER_BRANCH = 500  # Python's objects, beside the metric and four arrays by order
_LEAST_FOOTPRINT = 0.02  # in mean revenues, for an order of mean length


def new_tree(root: Subproblem) -> BestFirst[Branch]:
    size = len(root.present)
    most_open = _MEMORY_SHARE * root.context.label_memory / (_BYTES_PER_BRANCH + 8 * size * (size + 4))
    return BestFirst(root.branch, partial(_explore, root, _footprints(root)), most_open)


def _explore(root: Subproblem, footprints: Floats, branch: Branch) -> Exploration[Branch]:
    subproblem = Subproblem(root.context, restrict(root.network, branch.windows, root.context.best.clock), branch)
    yield EFFORT_PER_COPIED_ARC * len(root.network.heads)
    yield from _tighten(subproblem, footprints)
    # The branch seeds its own draws, so that they are the same in any process.
    stream = new_stream(zlib.crc32(branch.multipliers.tobytes()))
    if not subproblem.closed and not subproblem.undecided.any():
        yield fit_all(subproblem, stream)
    if not subproblem.closed and uniform(stream) < _DIVING:
        yield from dive(root if uniform(stream) < _AT_ROOT else subproblem, root.branch.multipliers, uniform(stream))
    return split(subproblem)


def _tighten(subproblem: Subproblem, footprints: Floats) -> Iterator[int]:
    """Try to close a branch: by its multipliers, by fixing arcs and forbidding cycles, and last by label passes."""
    if subproblem.undecided.any():
        yield from lower_the_bound(subproblem, _BOUND_PACE)
    yield subproblem.fix_arcs_and_orders()
    multipliers, effort = steepen(subproblem, footprints)
    yield effort
    if not subproblem.undecided.any():
        multipliers = yield from lower_the_waste(subproblem, multipliers, _WASTE_PACE)
        subproblem.branch.multipliers = multipliers
    yield from _widening_passes(subproblem, multipliers)


def _widening_passes(subproblem: Subproblem, multipliers: Floats) -> Iterator[int]:
    """Where a wider pass promises little, it is cheaper to split."""
    width, before = _BRANCH_WIDTH, None
    while not subproblem.closed and width <= _WIDEST:
        result = subproblem.label_pass(width, multipliers)
        yield EFFORT_PER_LABEL * result.labels
        gain = (subproblem.latest_dual if before is None else before) - result.dropped
        if not result.dropped - subproblem.needed < _FORESIGHT * gain:
            return
        width, before = _WIDTH_GROWTH * width, result.dropped


def _footprints(root: Subproblem) -> Floats:
    """What each order's time is worth at the root: nothing where all nearly fit, so durations add a little."""
    orders = root.context.orders
    shortest = np.append(shortest_durations(orders), 0)
    worth: Floats = np.maximum(orders.of["revenue"] - root.branch.multipliers, 0)
    worth += _LEAST_FOOTPRINT * root.context.mean_revenue * shortest / max(1.0, shortest.mean())
    return worth
