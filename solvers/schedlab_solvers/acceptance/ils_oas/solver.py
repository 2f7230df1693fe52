"""ILS-OAS (Teixeira, Kramer and Subramanian): iterated local search on a permutation of all orders."""

import numpy as np

from schedlab_instances.model.parameters import Parameter
from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_solvers.acceptance.common.orders import Orders, new_best, outcome, pack
from schedlab_solvers.acceptance.ils_oas.rvnd import EPSILON, Permutation, descend, new_permutation
from schedlab_solvers.shared.clock import expired, start_clock
from schedlab_solvers.shared.incumbent import Incumbent, offer
from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.shared.moves import copy_into, double_bridge, exchange_adjacent
from schedlab_solvers.shared.rehearsals import tiny_instance
from schedlab_solvers.shared.rng import Stream, new_stream, shuffle
from schedlab_solvers.solver import FanOut, Outcome, Request, Solver

_PARAMETERS = (
    Parameter("restarts", "integer", 10, "MaxIter: independent restarts", 1),
    Parameter("iterations", "size", "4n", "MaxIterILS: perturbations without improvement that end a restart", 0),
    Parameter("max_block", "integer", 3, "blocks of 1 to this many orders are moved", 1, 100),
    Parameter("max_twist", "integer", 10, "the longest block that is reversed", 2),
    Parameter("bridge", "size", "0.33n", "the longest block that the double bridge moves", 1),
)


def _solve(request: Request[AcceptanceInstance]) -> Outcome:
    instance, params = request.instance, request.params
    best = new_best(instance, start_clock(request.time_limit))
    orders, iterations = pack(instance), 0
    for restart in request.restarts or range(params["restarts"]):
        stream = new_stream(request.seed, restart)
        state = new_permutation(instance.n, params["max_block"], params["max_twist"])
        _construct(orders, state.order, stream)
        iterations += _iterate(orders, state, stream, params["iterations"], params["bridge"], best)
        if not best.clock.remaining:
            break
    return outcome(instance, orders, best, None, iterations=iterations)


@kernel
def _construct(orders: Orders, sequence: Ints, stream: Stream) -> None:
    """A random tenth of the orders, then each time the order and place that add the least setup."""
    n = len(sequence)
    shuffle(stream, sequence)
    for placed in range(max(1, n // 10), n):
        least, chosen, place = 2**62, placed, placed
        # Beyond 200 orders only the next few are tried, to keep the time limit.
        for candidate in range(placed, min(n, placed + (n if n <= 200 else 3))):
            order = sequence[candidate]
            for position in range(placed + 1):
                before = sequence[position - 1] if position else n
                after = sequence[position] if position < placed else n
                added = orders.duration[before, order] + orders.duration[order, after] - orders.duration[before, after]
                added -= orders.duration[order, order]  # its processing time
                if added < least:
                    least, chosen, place = added, candidate, position
        sequence[placed], sequence[chosen] = sequence[chosen], sequence[placed]
        exchange_adjacent(sequence, place, placed, placed + 1)


@kernel
def _iterate(orders: Orders, state: Permutation, stream: Stream, iterations: int, bridge: int, best: Incumbent) -> int:
    total = 0.0
    for order in orders.of:
        total += order.revenue
    least, idle, done = np.inf, 0, 0
    while True:
        lost = descend(orders, state, stream, best.clock)
        idle, done = idle + 1, done + 1
        if lost < least - EPSILON:
            least, idle = lost, 0
            copy_into(state.kept, state.order)
            offer(best, state.order, lost - total)
        if idle >= iterations or least <= EPSILON or expired(best.clock):
            return done
        copy_into(state.order, state.kept)
        double_bridge(stream, state.order, bridge)


ILS_OAS = Solver(
    "acceptance",
    "ils-oas",
    "Iterated local search over insertions, interchanges, block moves and twists",
    _solve,
    _PARAMETERS,
    FanOut.RESTARTS,
    tiny_instance,
)
