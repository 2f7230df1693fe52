"""The default for acceptance: annealing, joined by the exact search where the time allows its bound to help."""

import math

from schedlab_instances.model.parameters import Parameter
from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_solvers.acceptance.exact.solver import Search, rehearsals
from schedlab_solvers.shared.linear_model import MEMORY
from schedlab_solvers.solver import FanOut, Outcome, Request, Solver

_PARAMETERS = (
    Parameter("annealing", "real", 0.3, "the share of the effort that goes to annealing", 0.01, 1),
    Parameter("effort", "real", 3.0, "without a time limit: the work to do, in rough seconds", 0.001, 10**6),
    MEMORY,
)
_EFFORT_PER_SECOND = 2e8
_SWEEPS_PER_ORDER = 0.7  # the multipliers cost about this many sweeps over all arcs before they guide well


def _solve(request: Request[AcceptanceInstance]) -> Outcome:
    search, share = Search(request), request.params["annealing"]
    limited = request.time_limit is not None
    effort = _EFFORT_PER_SECOND * (request.params["effort"] if request.time_limit is None else request.time_limit)
    grid = search.grid
    affordable = grid is not None and grid.arcs * _SWEEPS_PER_ORDER * request.instance.n < (1 - share) * effort
    # Further workers add annealing only: their proofs would repeat the first one's.
    grid = grid if affordable and request.stream == 0 else None
    return search.run(grid, share, math.inf if limited else effort, outlast_proof=True)


AUTO = Solver(
    "acceptance",
    "auto",
    "Annealing, with bound-guided label passes and a proof where the time allows",
    _solve,
    _PARAMETERS,
    FanOut.STREAMS,
    rehearsals,
)
