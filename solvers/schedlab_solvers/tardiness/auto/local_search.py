"""The iterated local search, compiled for weighted tardiness. The search for orders uses it too."""

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.sequencing.iterated_search import improve
from schedlab_solvers.sequencing.search import Search
from schedlab_solvers.shared.clock import Clock
from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.tardiness.timeline import Timeline


@kernel
def improve_timeline(line: Timeline, search: Search, sequence: Ints, kicks: int, clock: Clock) -> int:
    return improve(line, search, sequence, kicks, clock)
