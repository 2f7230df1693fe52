"""Looking for a better schedule in a subproblem, by a beam of labels that smoothed values guide. It proves nothing."""

from collections.abc import Iterator

from schedlab_instances.model.schedule import Floats
from schedlab_solvers.acceptance.exact.branch import EFFORT_PER_LABEL
from schedlab_solvers.acceptance.exact.subproblem import Subproblem
from schedlab_solvers.time_network.smoothing import smooth

_COLDEST, _HOTTEST = 0.002, 0.016  # in mean revenues; no one temperature suits all instances
_WIDTH_PER_ORDER = 10


def dive(subproblem: Subproblem, start: Floats, heat: float) -> Iterator[int]:
    """`start` holds the first multipliers, and `heat` is between 0 and 1."""
    if subproblem.closed:
        return
    context, present = subproblem.context, subproblem.present
    temperature = context.mean_revenue * _COLDEST * (_HOTTEST / _COLDEST) ** heat
    # A pass may shrink the root's network between two steps, so the dive keeps the one that it began with.
    network, required = subproblem.network, subproblem.branch.required.copy()
    paths, multipliers = yield from smooth(network, start * present, required, temperature, context.best.clock)
    yield EFFORT_PER_LABEL * subproblem.run_pass(network, paths, multipliers, _WIDTH_PER_ORDER * len(present)).labels
