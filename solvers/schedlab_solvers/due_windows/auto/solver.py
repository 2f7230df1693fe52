"""The default solver for due windows: our search, taking turns with a proof where one may succeed."""

from schedlab_instances.model.parameters import default_params
from schedlab_instances.problems.due_windows.instance import DueWindowsInstance
from schedlab_solvers.due_windows.auto.heuristic import PARAMETERS, generations
from schedlab_solvers.due_windows.auto.problem import DueWindows
from schedlab_solvers.due_windows.exact.proof import Proof
from schedlab_solvers.due_windows.timing import new_timer, to_schedule
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.shared.incumbent import cost_outcome, new_incumbent
from schedlab_solvers.shared.proving import PROOF, rehearse, search_and_prove
from schedlab_solvers.shared.rehearsals import tiny_instance, tiny_instance_of
from schedlab_solvers.shared.rng import new_stream
from schedlab_solvers.solver import FanOut, Outcome, Request, Solver


def _solve(request: Request[DueWindowsInstance]) -> Outcome:
    return search_and_prove(request, _search, Proof)


def _search(request: Request[DueWindowsInstance]) -> Outcome:
    instance = request.instance
    best = new_incumbent(instance.n, start_clock(request.time_limit))
    steps = sum(1 for _ in generations(request, best))
    return cost_outcome(to_schedule(instance, new_timer(instance), best.sequence), best, generations=steps)


def _head_start() -> None:
    """A search begins with windows, and needs timed moves and the proof only later."""
    (instance,) = tiny_instance_of("due-windows")
    params = default_params(PARAMETERS, instance.n)
    DueWindows(instance).whole().search(params, new_stream(1), 0, start_clock(None))
    rehearse(instance, Proof)


AUTO = Solver(
    "due-windows",
    "auto",
    "Iterated local search in a population, or in windows of a long sequence",
    _solve,
    (*PARAMETERS, PROOF),
    FanOut.THREADS,
    tiny_instance,
    _head_start,
)
