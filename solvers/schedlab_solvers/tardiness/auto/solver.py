"""The default solver for tardiness: our search, taking turns with a proof where one may succeed."""

from schedlab_instances.problems.tardiness.instance import TardinessInstance
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.shared.incumbent import cost_outcome, new_incumbent
from schedlab_solvers.shared.proving import PROOF, search_and_prove
from schedlab_solvers.shared.rehearsals import tiny_instance
from schedlab_solvers.solver import FanOut, Outcome, Request, Solver
from schedlab_solvers.tardiness.auto.heuristic import PARAMETERS, generations
from schedlab_solvers.tardiness.exact.proof import Proof
from schedlab_solvers.tardiness.exact.rehearsals import rehearsals_for, rehearse_proofs
from schedlab_solvers.tardiness.schedules import to_schedule


def _solve(request: Request[TardinessInstance]) -> Outcome:
    return search_and_prove(request, _search, Proof)


def _search(request: Request[TardinessInstance]) -> Outcome:
    instance = request.instance
    best = new_incumbent(instance.n, start_clock(request.time_limit))
    steps = sum(1 for _ in generations(request, best))
    return cost_outcome(to_schedule(instance, best.sequence), best, generations=steps)


AUTO = Solver(
    "tardiness",
    "auto",
    "Iterated local search in a population, or in windows of a long sequence",
    _solve,
    (*PARAMETERS, PROOF),
    FanOut.THREADS,
    lambda like: (*tiny_instance(like), *rehearsals_for(like)),
    rehearse_proofs,
)
