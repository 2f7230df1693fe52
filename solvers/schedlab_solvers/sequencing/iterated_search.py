"""Iterated local search: kick the sequence, repair it by a descent, and accept the result as annealing would.

A kick wakes only the jobs at the arcs that it breaks, so its repair examines a few dozen jobs, however long
the line is. The temperature follows the typical worsening, and so needs no unit.
"""

import math

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.sequencing import priced
from schedlab_solvers.sequencing.descent import apply_and_wake, descend
from schedlab_solvers.sequencing.exchange import Exchange
from schedlab_solvers.sequencing.line import Line
from schedlab_solvers.sequencing.search import Search
from schedlab_solvers.sequencing.worklist import wake
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.shared.moves import copy_into
from schedlab_solvers.shared.rng import below, uniform

_FORGETTING = 0.05  # the typical worsening is a running mean over about the last 20


@kernel
def improve(line: Line, search: Search, sequence: Ints, kicks: int, clock: Clock) -> int:
    """Replace `sequence` by the best one found within `kicks` perturbations; returns its cost."""
    jobs = line.job[1:-1]
    copy_into(jobs, sequence)
    priced.refresh(line, 1)
    for job in line.job:
        wake(search.worklist, job)
    least = current = priced.NO_LIMIT
    typical_worsening = 0.0
    reach = len(jobs)  # the first descent may move a job anywhere
    for kicks_left in range(kicks, -1, -1):
        cost = descend(line, search, reach, current, clock)
        if cost <= least:
            least = cost
            copy_into(sequence, jobs)
        if cost > current:
            typical_worsening += _FORGETTING * (cost - current - typical_worsening)
        if cost <= current - search.temperature * typical_worsening * math.log(1.0 - uniform(search.stream)):
            current = cost
            copy_into(search.current, jobs)
        if kicks_left == 0 or least == 0 or len(jobs) < 2 or expired(clock):
            break
        _kick(line, search)
        reach = search.reach
    return least


@kernel
def _kick(line: Line, search: Search) -> None:
    """Go back to the current sequence, and exchange two short blocks that lie close together."""
    n, stream = len(search.current), search.stream
    first_changed = n
    for position in range(n, 0, -1):
        if line.job[position] != search.current[position - 1]:
            line.job[position], first_changed = search.current[position - 1], position
    longest = min(search.kick_length, n // 2)
    one, other = 1 + below(stream, longest), 1 + below(stream, longest)
    gap = below(stream, min(search.kick_gap, n - one - other) + 1)
    span = one + gap + other
    # Drawn from beyond both ends and then moved inside, so that the first and last jobs get their share of kicks.
    first = 1 - span // 4 + below(stream, n - span + 1 + span // 2)
    first = min(max(first, 1), n + 1 - span)
    apply_and_wake(line, search, Exchange(first, first + one, first + one + gap, first + span))
    priced.refresh(line, min(first_changed, first))
