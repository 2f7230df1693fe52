"""The iterated local search, compiled for one sequence of orders on all machines."""

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.orders.auto.timeline import Timeline
from schedlab_solvers.sequencing.iterated_search import improve
from schedlab_solvers.sequencing.search import Search
from schedlab_solvers.shared.clock import Clock
from schedlab_solvers.shared.jit import kernel


@kernel
def improve_timeline(line: Timeline, search: Search, sequence: Ints, kicks: int, clock: Clock) -> int:
    return improve(line, search, sequence, kicks, clock)
