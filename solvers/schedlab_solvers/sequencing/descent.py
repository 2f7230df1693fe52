"""A descent that looks only where the sequence has just changed."""

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.sequencing import priced
from schedlab_solvers.sequencing.exchange import Exchange, apply, is_move
from schedlab_solvers.sequencing.line import Line
from schedlab_solvers.sequencing.search import Search
from schedlab_solvers.sequencing.worklist import Worklist, clear, take, wake
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import generic, kernel

_JOBS_PER_LOOK = 64  # between two looks at the clock


@generic
def improving_move(line: Line, search: Search, position: int, reach: int) -> Exchange:
    """A move that changes an arc of the job at `position`, or NO_MOVE. Position 0 is the machine's start.

    The job alone moves at most `reach` positions. Lists and bounds may choose the move, but it is priced exactly.
    """
    raise NotImplementedError


@kernel
def descend(line: Line, search: Search, reach: int, known: int, clock: Clock) -> int:
    """Descend until no woken job has a better move, or back to the `known` cost from before a kick."""
    dummy, examined = line.job[0], 0
    while True:
        job = take(search.worklist)
        examined += 1
        if job < 0 or (examined % _JOBS_PER_LOOK == 0 and expired(clock)):
            return priced.cost(line)
        move = improving_move(line, search, 0 if job == dummy else line.jobs[job].position, reach)
        if is_move(move):
            apply_and_wake(line.job, search.worklist, move)
            if priced.refresh(line, move.first) == known:
                clear(search.worklist)


@kernel
def apply_and_wake(sequence: Ints, worklist: Worklist, move: Exchange) -> None:
    """Make the move, and wake the jobs at both ends of each arc that it breaks."""
    for cut in move:
        wake(worklist, sequence[cut - 1])
        wake(worklist, sequence[cut])
    apply(sequence, move)
