"""The default for parallel machines: the search that fits the instance, a bound, and a proof if it is tiny."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Literal

from schedlab_instances.generation import generate
from schedlab_instances.model.parameters import Parameter
from schedlab_instances.problems.parallel.instance import ParallelInstance
from schedlab_solvers.parallel.annealing.cooling import anneal, new_annealer
from schedlab_solvers.parallel.bounds import lower_bounds
from schedlab_solvers.parallel.families import with_families
from schedlab_solvers.parallel.handover import TARDINESS_SOLVER, hand_over, is_tardiness, tardiness_rehearsals
from schedlab_solvers.parallel.identical.search import is_list, search_lists
from schedlab_solvers.parallel.loads.balancing import balance, is_about_loads
from schedlab_solvers.parallel.plans import Best, is_proved, new_best, outcome_of
from schedlab_solvers.parallel.rounds import rounds
from schedlab_solvers.parallel.shop import Shop, new_shop
from schedlab_solvers.parallel.starts import offer_starts
from schedlab_solvers.parallel.subsets import is_tiny, prove
from schedlab_solvers.parallel.tidying import can_be_tidied, tidy
from schedlab_solvers.parallel.tour.search import is_tour, search_tour
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.shared.rng import new_stream
from schedlab_solvers.solver import FanOut, Outcome, Request, Solver
from schedlab_solvers.versions import code_version, source_hash

_Method = Literal["tardiness", "tour", "loads", "lists", "annealing"]
_BRIEF_SEARCH = 5_000  # moves per job


def _method(instance: ParallelInstance) -> _Method:
    if is_tardiness(instance):
        return "tardiness"
    if is_tour(instance):
        return "tour"
    if is_about_loads(instance):
        return "loads"
    return "lists" if is_list(instance) else "annealing"


def _solve(request: Request[ParallelInstance]) -> Outcome:
    clock, instance = start_clock(request.time_limit), with_families(request.instance)
    request = replace(request, instance=instance)
    shop = new_shop(instance)
    best = new_best(shop, clock)
    offer_starts(instance, shop, best)
    if not clock.remaining:
        return outcome_of(shop, best)
    bounds = lower_bounds(instance, shop, clock)
    best.score.bound = bounds.objective
    moves, is_settled = 0, False
    if is_tiny(shop):  # a good plan lets the proof drop most labels
        briefly = best._replace(clock=clock.within(clock.remaining / 4))
        moves += _search(request, shop, briefly, _BRIEF_SEARCH * shop.n, once=True)
        is_settled = is_proved(best) or prove(shop, bounds, best, clock.within(clock.remaining * 2 / 3))
    if clock.remaining and not is_settled and not is_proved(best):
        moves += _search(request, shop, best, request.params["moves"], once=request.time_limit is None)
    if clock.remaining and can_be_tidied(instance, best) and _method(instance) == "annealing":
        tidy(instance, shop, best, _BRIEF_SEARCH * shop.n, new_stream(request.seed, request.stream))
    return outcome_of(shop, best, moves=moves)


def _search(request: Request[ParallelInstance], shop: Shop, best: Best, moves: int, once: bool) -> int:
    """One round of `moves`, or else rounds until the time is up. Returns the number of moves tried."""
    instance, stream = request.instance, new_stream(request.seed, request.stream)
    match _method(instance):
        case "tardiness":
            hand_over(request, best, once)
            return 0
        case "tour":
            return search_tour(instance, shop, best, rounds(best, moves, once), stream)
        case "loads":
            return balance(instance, shop, best, rounds(best, moves, once), stream)
        case "lists":
            return search_lists(instance, shop, best, moves, once, stream)
        case "annealing":
            annealer = new_annealer(instance, shop, best, stream)
            return sum(anneal(shop, annealer, best, one) for one in rounds(best, moves, once))


def _rehearsals(instance: ParallelInstance) -> Sequence[ParallelInstance]:
    """Only the method that the instance needs is compiled."""
    method = _method(with_families(instance))
    return [_rehearsal(method), *(tardiness_rehearsals(instance) if method == "tardiness" else ())]


@cache
def _rehearsal(method: _Method) -> ParallelInstance:
    """Small enough for the proof, and with a seed for which no bound settles it before every kernel has run."""
    machines = 1 if method in ("tardiness", "tour") else 2
    objective = "makespan" if method in ("tour", "loads") else "tardiness"
    settings = {"machines": machines, "objective": objective, "tau": 0.8}
    if method == "lists":
        settings |= {"unrelated": False, "max_setup": 0}
    instance = generate("parallel", 7, 2 if method == "lists" else 1, settings).instance
    assert isinstance(instance, ParallelInstance)
    return instance


AUTO = Solver(
    "parallel",
    "auto",
    "Annealing within and between machines, with faster methods for special cases and proofs of tiny instances",
    _solve,
    (
        Parameter(
            "moves",
            "size",
            "20000n",
            "moves without a time limit; with one, it scales the rounds",
            1,
        ),
    ),
    FanOut.STREAMS,
    _rehearsals,
    # The tardiness solver is found by name, so its code is not among this module's imports.
    version=source_hash(__name__)[:6] + code_version(TARDINESS_SOLVER)[:6],
)
