"""The default for due windows: the memetic search, with moves priced by the timing LP's dual."""

from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.due_windows.instance import DueWindowsInstance
from schedlab_solvers.due_windows.construction import construct
from schedlab_solvers.due_windows.timeline import Timeline, new_timeline
from schedlab_solvers.due_windows.timing import new_timer, to_schedule
from schedlab_solvers.sequencing.iterated_search import Search, improve
from schedlab_solvers.sequencing.memetic import Memetic, memetic_parameters
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.shared.incumbent import Incumbent, cost_outcome, new_incumbent
from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.shared.rehearsals import tiny_instance
from schedlab_solvers.shared.rng import Stream, uniform
from schedlab_solvers.solver import FanOut, Outcome, Request, Solver


def _solve(request: Request[DueWindowsInstance]) -> Outcome:
    best, timer = (new_incumbent(request.instance.n, start_clock(request.time_limit)), new_timer(request.instance))
    generations = Memetic(new_timeline(timer), _construct, _improve, request, best).run()
    return cost_outcome(to_schedule(request.instance, timer, best.sequence), best, generations=generations)


def _construct(line: Timeline, stream: Stream, sequence: Ints) -> Ints:
    construct(line.jobs, stream, sequence, uniform(stream) * min(0.3, 20 / len(sequence)), start_clock(None))
    return sequence


@kernel
def _improve(line: Timeline, search: Search, sequence: Ints, kicks: int, best: Incumbent) -> int:
    return improve(line, search, sequence, kicks, best)


AUTO = Solver(
    "due-windows",
    "auto",
    "Memetic search with block exchanges of any length, rejected by dual bounds",
    _solve,
    memetic_parameters(
        population=16, kicks=10, successors=12, margin=0.3, single_margin=3, kick_length=3, kick_gap=12, temperature=0.1
    ),
    FanOut.STREAMS,
    tiny_instance,
)
