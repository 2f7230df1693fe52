"""GTSPR's third phase: path relinking between elite sequences, in both directions."""

from collections import deque
from itertools import permutations

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.due_windows.gtspr.descents import vnd3
from schedlab_solvers.due_windows.gtspr.elite import Elite
from schedlab_solvers.due_windows.gtspr.neighbourhoods import Walker, settle
from schedlab_solvers.sequencing.evolution import Member
from schedlab_solvers.shared.incumbent import Incumbent, offer


def with_pair(base: Ints, guide: Ints, position: int) -> Ints:
    """`base` with the guide's jobs at `position` and the next; the jobs that they displace take their places."""
    sequence = base.copy()
    for place in (position, position + 1):
        sequence[sequence == guide[place]] = sequence[place]
        sequence[place] = guide[place]
    return sequence


def relink_elite(walker: Walker, elite: Elite, best: Incumbent) -> None:
    pairs = deque(permutations(elite.members, 2))
    while pairs and best.cost and best.clock.remaining:
        base, guide = pairs.popleft()
        if not (elite.holds(base) and elite.holds(guide)):
            continue
        found = _relink(walker, base.sequence, guide.sequence, best.cost)
        if found and (newcomer := elite.consider(*found)):
            offer(best, newcomer.sequence, newcomer.cost)
            for other in elite.members:
                if other is not newcomer:
                    pairs.extendleft([(newcomer, other), (other, newcomer)])


def _relink(walker: Walker, base: Ints, guide: Ints, to_beat: float) -> Member | None:
    """The best sequence strictly between the two; the walk ends early at one that beats `to_beat`."""
    fixed, found = np.zeros(len(base), bool), None
    while walker.clock.remaining and not (found and found.cost < to_beat):
        differs = base != guide
        missing = np.flatnonzero(differs[:-1] | differs[1:]).tolist()
        steps = [(_step(walker, base, guide, fixed, place), place) for place in missing if walker.clock.remaining]
        if not steps:
            break
        step, place = min(steps, key=lambda step: step[0].cost)
        base, fixed[place : place + 2] = step.sequence, True
        if (base != guide).any() and (found is None or step.cost < found.cost):
            found = step
    walker.pinned[:] = 0
    return found


def _step(walker: Walker, base: Ints, guide: Ints, fixed: Ints, place: int) -> Member:
    pinned = fixed.copy()
    pinned[place : place + 2] = True
    walker.pinned[2:-1] = np.cumsum(pinned)
    walker.line.job[1:-1] = with_pair(base, guide, place)
    settle(walker, 1)
    vnd3(walker)
    return Member(float(walker.tally[0]), walker.line.job[1:-1].copy())
