"""ILS-OAS (Teixeira, Kramer and Subramanian, section 4.2): iterated local search on a permutation of all orders."""

from schedlab_instances.model.parameters import Parameter
from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_solvers.acceptance.common.orders import NOISE, Orders
from schedlab_solvers.acceptance.common.run import Findings, Run, run_search
from schedlab_solvers.acceptance.ils_oas.construction import construct
from schedlab_solvers.acceptance.ils_oas.rvnd import Permutation, descend, new_permutation
from schedlab_solvers.shared.clock import expired
from schedlab_solvers.shared.incumbent import Incumbent, offer
from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.shared.moves import copy_into, double_bridge
from schedlab_solvers.shared.rehearsals import tiny_instance
from schedlab_solvers.shared.rng import Stream, new_stream
from schedlab_solvers.solver import FanOut, Outcome, Request, Solver

_PARAMETERS = (
    Parameter("restarts", "integer", 10, "MaxIter: independent restarts", 1),
    Parameter("iterations", "size", "4n", "MaxIterILS: perturbations without improvement that end a restart", 0),
    Parameter("max_block", "integer", 3, "blocks of 1 to this many orders are moved", 1, 100),
    Parameter("max_twist", "integer", 10, "the longest block that is reversed", 2),
    Parameter("bridge", "size", "0.33n", "the longest block that the double bridge moves", 1),
)


def _solve(request: Request[AcceptanceInstance]) -> Outcome:
    return run_search(request, _restarts, bounds=False)


def _restarts(run: Run) -> Findings:
    request, params, descents = run.request, run.params, 0
    for restart in request.restarts or range(params["restarts"]):
        stream = new_stream(request.seed, restart)
        state = new_permutation(request.instance.n, params["max_block"], params["max_twist"])
        construct(run.orders, state.order, stream, run.best.clock)
        descents += _iterate(run.orders, state, stream, params["iterations"], params["bridge"], run.best)
        if not run.best.clock.remaining:
            break
    return Findings(None, {"iterations": descents})


@kernel
def _iterate(orders: Orders, state: Permutation, stream: Stream, iterations: int, bridge: int, best: Incumbent) -> int:
    """One restart, from its first permutation on. Returns the number of descents."""
    full_revenue = 0.0
    for order in orders.of:
        full_revenue += order.revenue

    # Step 0: descend from the first permutation.
    least_lost = descend(orders, state, stream, best.clock)
    _keep(state, full_revenue - least_lost, best)
    descents, without_improvement = 1, 0

    # Step 1: perturb the best permutation of this restart (section 4.5), and descend again.
    while without_improvement < iterations and least_lost > NOISE and not expired(best.clock):
        copy_into(state.order, state.kept)
        double_bridge(stream, state.order, bridge)
        lost = descend(orders, state, stream, best.clock)
        descents += 1
        if lost < least_lost - NOISE:
            least_lost, without_improvement = lost, 0
            _keep(state, full_revenue - lost, best)
        else:
            without_improvement += 1
    return descents


@kernel
def _keep(state: Permutation, revenue: float, best: Incumbent) -> None:
    """Step 2 is done at each improvement, so that a time limit loses nothing."""
    copy_into(state.kept, state.order)
    offer(best, state.order, -revenue)


ILS_OAS = Solver(
    "acceptance",
    "ils-oas",
    "Iterated local search over insertions, interchanges, block moves and twists",
    _solve,
    _PARAMETERS,
    FanOut.RESTARTS,
    tiny_instance,
)
