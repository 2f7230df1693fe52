"""GTSPR (section 4.1): GRASP with VND, then tabu search, then path relinking. The defaults are those of Table 1."""

import numpy as np

from schedlab_instances.model.parameters import Parameter
from schedlab_instances.problems.due_windows.instance import DueWindowsInstance
from schedlab_solvers.due_windows.gtspr.elite import Elite
from schedlab_solvers.due_windows.gtspr.grasp import grasp
from schedlab_solvers.due_windows.gtspr.relinking import relink_elite
from schedlab_solvers.due_windows.gtspr.tabu_search import tabu_search
from schedlab_solvers.due_windows.gtspr.walker import new_walker
from schedlab_solvers.due_windows.timing import new_timer, time_sequence, to_schedule
from schedlab_solvers.sequencing.line import whole_setups
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.shared.incumbent import cost_outcome, new_incumbent, offer
from schedlab_solvers.shared.rehearsals import tiny_instance
from schedlab_solvers.shared.rng import new_stream
from schedlab_solvers.solver import Outcome, Request, Solver

_LONGEST_BOUNDED = 1000  # beyond this, one update of the bounds' O(n²) tables could overrun a time limit
_PARAMETERS = (
    Parameter("gammas", "reals", (0, 0.02, 0.04, 0.12, 0.14), "Γ: each construction draws its γ from these", 0, 1),
    Parameter("grasp_iterations", "size", 20, "GRASPmax: constructions", 1),
    Parameter("descent_iterations", "size", "7n", "MRDmax: failed tries that end a random descent", 0),
    Parameter("tabu_iterations", "size", "4n", "TSmax: iterations without a new best that end the tabu search", 0),
    Parameter("tabu_tenure", "size", "2n", "|T|: the length of the tabu list", 0),
    Parameter(
        "tabu_rule",
        "choice",
        "undo",
        "undo bars a move that puts back a tabu arc as its reverse would; any-arc bars all that create one",
        choices=("undo", "any-arc"),
        earlier="any-arc",
    ),
    Parameter("elite_size", "integer", 5, "|GE|: sequences kept for path relinking", 1, 1000),
    Parameter("diversity", "real", 0.4, "divElite: the share of arcs in which elite sequences differ", 0, 1),
    Parameter(
        "timing",
        "choice",
        "bounded",
        "scratch times every neighbour, to the same result",
        choices=("bounded", "scratch"),
    ),
)


def _solve(request: Request[DueWindowsInstance]) -> Outcome:
    instance, params = request.instance, request.params
    best = new_incumbent(instance.n, start_clock(request.time_limit))
    timer = new_timer(instance)
    setup = whole_setups(instance.setup, 0, best.clock)
    if setup is None:  # the time is over before the search could begin
        by_window = np.argsort(instance.window_start, kind="stable")
        offer(best, by_window, float(time_sequence(timer, by_window)))
        return cost_outcome(to_schedule(instance, timer, best.sequence), best)
    from_scratch = params["timing"] == "scratch" or instance.n > _LONGEST_BOUNDED
    walker = new_walker(timer, setup, from_scratch, new_stream(request.seed), best.clock, params["descent_iterations"])
    elite = Elite(params["elite_size"], params["diversity"])
    counters: dict[str, float] = {}

    def close(phase: str) -> None:
        counters.update({f"{phase}_objective": best.cost, f"{phase}_seconds": best.clock.seconds})

    grasp(walker, params["gammas"], params["grasp_iterations"], best)
    close("grasp")
    counters["tabu_iterations"] = tabu_search(walker, elite, params, best)
    close("tabu")
    relink_elite(walker, elite, best)
    close("relinking")
    counters["moves"] = int(walker.state.moves)
    return cost_outcome(to_schedule(instance, timer, best.sequence), best, None, **counters)


GTSPR = Solver(
    "due-windows", "gtspr", "GRASP, tabu search and path relinking", _solve, _PARAMETERS, rehearsals=tiny_instance
)
