"""The default for acceptance: annealing, joined by the exact search where the time allows its bound to help.

The idea is that labels guided by good multipliers find better schedules than annealing does, but only once the
multipliers are paid for. Every bound comes from `exact`, and holds for the same reasons.
"""

import math

from schedlab_instances.model.parameters import Parameter
from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_solvers.acceptance.common.run import Findings, Run, run_search
from schedlab_solvers.acceptance.exact.proof import grid_for
from schedlab_solvers.acceptance.exact.solver import anneal_and_prove, rehearsals, rehearse_proof
from schedlab_solvers.shared.linear_model import MEMORY
from schedlab_solvers.solver import FanOut, Outcome, Request, Solver

_PARAMETERS = (
    Parameter("annealing", "real", 0.3, "the share of the effort that goes to annealing", 0.01, 1),
    Parameter("effort", "real", 3.0, "without a time limit: the work to do, in rough seconds", 0.001, 10**6),
    MEMORY,
)
_EFFORT_PER_SECOND = 2e8
_SWEEPS_PER_ORDER = 0.7  # the multipliers cost about this many sweeps over all arcs before they guide well


def _search(run: Run) -> Findings:
    request, grid = run.request, grid_for(run)
    effort = _EFFORT_PER_SECOND * (run.params["effort"] if request.time_limit is None else request.time_limit)
    effort_for_proof = (1 - run.params["annealing"]) * effort
    is_affordable = grid is not None and grid.arcs * _SWEEPS_PER_ORDER * request.instance.n < effort_for_proof
    # Further workers add annealing only: their proofs would repeat the first one's.
    if not is_affordable or request.stream != 0:
        grid = None
    return anneal_and_prove(run, grid, effort if request.time_limit is None else math.inf, outlast_proof=True)


def _solve(request: Request[AcceptanceInstance]) -> Outcome:
    return run_search(request, _search)


AUTO = Solver(
    "acceptance",
    "auto",
    "Annealing, with bound-guided label passes and a proof where the time allows",
    _solve,
    _PARAMETERS,
    FanOut.STREAMS,
    rehearsals,
    rehearse_proof,
)
