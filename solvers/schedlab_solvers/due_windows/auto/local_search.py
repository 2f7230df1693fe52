"""The iterated local search, compiled for due windows."""

from schedlab_solvers.due_windows.timeline import Timeline
from schedlab_solvers.sequencing.descent import improving_move
from schedlab_solvers.sequencing.iterated_search import Members, improve
from schedlab_solvers.sequencing.listed_moves import listed_move
from schedlab_solvers.sequencing.search import Search
from schedlab_solvers.shared.clock import Clock
from schedlab_solvers.shared.jit import implement, kernel

implement(Timeline, {improving_move: listed_move})


@kernel
def improve_timeline(line: Timeline, search: Search, members: Members, kicks: int, clock: Clock) -> None:
    improve(line, search, members, kicks, clock)
