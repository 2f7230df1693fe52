"""Looking for a better schedule in a subproblem. It proves nothing."""

from collections.abc import Iterator

from schedlab_instances.model.schedule import Floats
from schedlab_solvers.acceptance.annealing.fitting import fit
from schedlab_solvers.acceptance.common.decoding import offer_permutation
from schedlab_solvers.acceptance.exact.branch import EFFORT_PER_LABEL, EFFORT_PER_TRIAL
from schedlab_solvers.acceptance.exact.subproblem import Subproblem
from schedlab_solvers.shared.rng import Stream
from schedlab_solvers.time_network.smoothing import smooth

_COLDEST, _HOTTEST = 0.002, 0.016  # in mean revenues; no one temperature suits all instances
_WIDTH_PER_ORDER = 10
_TRIALS_PER_ARC = 7  # so that a fit takes about as long as the branch's multipliers


def dive(subproblem: Subproblem, start: Floats, heat: float) -> Iterator[int]:
    """A beam of labels that smoothed values guide. `start` holds the first multipliers; `heat` is from 0 to 1."""
    if subproblem.closed:
        return
    context, present = subproblem.context, subproblem.present
    temperature = context.mean_revenue * _COLDEST * (_HOTTEST / _COLDEST) ** heat
    # A pass may shrink the root's network between two steps, so the dive keeps the one that it began with.
    network, required = subproblem.network, subproblem.branch.required.copy()
    paths, multipliers = yield from smooth(network, start * present, required, temperature, context.best.clock)
    yield EFFORT_PER_LABEL * subproblem.run_pass(network, paths, multipliers, _WIDTH_PER_ORDER * len(present)).labels


def fit_all(subproblem: Subproblem, stream: Stream) -> int:
    """Anneal the sequence of all orders that the subproblem still has. Returns the effort."""
    orders, best = subproblem.context.orders, subproblem.context.best
    trials = _TRIALS_PER_ARC * len(subproblem.network.heads)
    spare = max(0.0, orders.of["revenue"][subproblem.present].sum() - subproblem.needed)
    offer_permutation(best, orders, fit(orders, subproblem.present, spare, trials, stream, best.clock))
    return EFFORT_PER_TRIAL * trials
