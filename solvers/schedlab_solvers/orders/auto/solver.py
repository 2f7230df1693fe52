"""The default solver for orders.

Without setups, one sequence for all machines is enough. With setups, each machine does much better with its own.
For few orders, a search on the common sequence and annealing on the separate ones take turns. For many, the
machines start from the relaxed problem, and are improved in windows.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from schedlab_instances.model.parameters import Parameter, default_params
from schedlab_instances.problems.orders.instance import OrdersInstance
from schedlab_solvers.orders.auto.annealing import Annealer
from schedlab_solvers.orders.auto.common_sequence import CommonSequence
from schedlab_solvers.orders.auto.lanes import LaneSearch
from schedlab_solvers.orders.schedules import new_best, offer_lanes, outcome
from schedlab_solvers.sequencing.parameters import search_parameters
from schedlab_solvers.sequencing.strategy import Strategy, passes_without_limit
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.shared.incumbent import Incumbent, new_incumbent, offer
from schedlab_solvers.shared.interleaving import interleave
from schedlab_solvers.shared.rehearsals import tiny_instance, tiny_instance_of
from schedlab_solvers.shared.rng import Stream, new_stream
from schedlab_solvers.solver import FanOut, Outcome, Request, Solver

_PARAMETERS = (
    *search_parameters(population=6, kicks=40, reach=150, kick_length=2, kick_gap=12),
    Parameter("separate", "real", 0.8, "the share of the effort spent on a sequence per machine", 0, 0.99),
)
_TRIALS_PER_KICK = 40  # what a kick on the common sequence costs for each order, in annealing trials
_FEW_ORDERS = 40  # up to about here, annealing does as well as windows, and makes better use of a long run
_LONGER_WINDOWS = 4  # without setups, short windows only stand in the way of long moves
Steps = Iterator[int]  # each yields its effort, in annealing trials


def _solve(request: Request[OrdersInstance]) -> Outcome:
    instance = request.instance
    best = new_best(instance, start_clock(request.time_limit))
    common = new_incumbent(instance.n, best.clock)
    problem = CommonSequence(instance, best.clock)
    if not problem.has_setups:
        params = {**request.params, "window": _LONGER_WINDOWS * request.params["window"]}
        steps = _common(replace(request, params=params), problem, common, best)
    elif request.params["separate"] == 0:
        steps = _common(request, problem, common, best)
    elif instance.n > _FEW_ORDERS:
        steps = _in_windows(request, problem, common, best)
    else:
        steps = _in_turns(request, problem, common, best)
    for _ in steps:
        if best.cost == 0 or not best.clock.remaining:
            break
    return outcome(instance, best, None, common_sequence_objective=common.cost)


def _common(request: Request[OrdersInstance], problem: CommonSequence, common: Incumbent, best: Incumbent) -> Steps:
    offered = math.inf
    for _ in Strategy(problem, request, common).steps():
        if common.cost < offered:
            offered = common.cost
            offer_lanes(best, request.instance, common.sequence)
        yield _TRIALS_PER_KICK * problem.n * request.params["kicks"]


def _in_windows(request: Request[OrdersInstance], problem: CommonSequence, common: Incumbent, best: Incumbent) -> Steps:
    start = problem.relaxed_sequence(best.clock.within((1 - request.params["separate"]) * best.clock.remaining))
    offer(common, start, problem.cost(start))
    offer_lanes(best, request.instance, start)
    yield 0
    passes = LaneSearch(request, start, _separate_stream(request), best).passes()
    for _ in islice(passes, passes_without_limit(request, request.instance.processing.size)):
        yield 0


def _in_turns(request: Request[OrdersInstance], problem: CommonSequence, common: Incumbent, best: Incumbent) -> Steps:
    stream, searching = _separate_stream(request), True

    def evolving() -> Steps:
        nonlocal searching
        yield from _common(request, problem, common, best)
        searching = False

    def annealing() -> Steps:
        next(LaneSearch(request, common.sequence, stream, best).passes())  # a descent, which saves the first cycles
        annealer = Annealer(request.instance, best, stream)
        while searching and request.instance.machines > 1:
            yield annealer.cycle()

    separate = request.params["separate"]
    return interleave((evolving(), 1 - separate), (annealing(), separate))


def _separate_stream(request: Request[OrdersInstance]) -> Stream:
    return new_stream(request.seed, -1 - request.stream)


def _head_start() -> None:
    """A tiny search begins with the separate sequences, and improves the common one only later."""
    (instance,) = tiny_instance_of("orders")
    clock = start_clock(None)
    CommonSequence(instance, clock).whole().search(default_params(_PARAMETERS, instance.n), new_stream(1), 0, clock)


AUTO = Solver(
    "orders",
    "auto",
    "Iterated local search on a common sequence, and on one for each machine",
    _solve,
    _PARAMETERS,
    FanOut.THREADS,
    tiny_instance,
    _head_start,
)
