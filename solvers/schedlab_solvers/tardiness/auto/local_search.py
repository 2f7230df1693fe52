"""The iterated local search, compiled for weighted tardiness. The search for orders uses it too."""

from schedlab_solvers.sequencing.descent import improving_move
from schedlab_solvers.sequencing.iterated_search import Members, improve
from schedlab_solvers.sequencing.search import Search
from schedlab_solvers.shared.clock import Clock
from schedlab_solvers.shared.jit import implement, kernel
from schedlab_solvers.tardiness.auto.screened_moves import screened_move
from schedlab_solvers.tardiness.pricing.timeline import Timeline

implement(Timeline, {improving_move: screened_move})


@kernel
def improve_timeline(line: Timeline, search: Search, members: Members, kicks: int, clock: Clock) -> None:
    improve(line, search, members, kicks, clock)
