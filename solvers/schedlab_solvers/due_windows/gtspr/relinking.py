"""The third phase: path relinking between elite sequences, in both directions (section 4.7)."""

from collections import deque
from itertools import permutations

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.due_windows.gtspr.descents import vnd3
from schedlab_solvers.due_windows.gtspr.elite import Elite, Member
from schedlab_solvers.due_windows.gtspr.walker import Walker
from schedlab_solvers.shared.incumbent import Incumbent, offer


def with_pair(base: Ints, guide: Ints, position: int) -> Ints:
    """`base` with the guide's jobs at `position` and the next; the jobs that they displace take their places."""
    sequence = base.copy()
    for place in (position, position + 1):
        sequence[sequence == guide[place]] = sequence[place]
        sequence[place] = guide[place]
    return sequence


def relink_elite(walker: Walker, elite: Elite, best: Incumbent) -> None:
    """Walk between all pairs. A sequence that enters the elite set is at once paired with all the others."""
    pairs = deque(permutations(elite.members, 2))
    while pairs and best.cost and best.clock.remaining:
        base, guide = pairs.popleft()
        if not (elite.holds(base) and elite.holds(guide)):
            continue
        found = _relink(walker, base.sequence, guide.sequence, best.cost)
        if found and (newcomer := elite.consider(found.cost, found.sequence)):
            offer(best, newcomer.sequence, newcomer.cost)
            for other in elite.members:
                if other is not newcomer:
                    pairs.extendleft([(newcomer, other), (other, newcomer)])


def _relink(walker: Walker, base: Ints, guide: Ints, to_beat: float) -> Member | None:
    """The best sequence strictly between the two; the walk ends early at one that beats `to_beat`."""
    fixed = np.zeros(len(base), bool)
    found: Member | None = None
    while found is None or found.cost >= to_beat:
        differs = base != guide
        missing_pairs = np.flatnonzero(differs[:-1] | differs[1:]).tolist()
        steps = {place: _step(walker, base, guide, fixed, place) for place in missing_pairs if walker.clock.remaining}
        if not steps:
            break
        place, step = min(steps.items(), key=lambda entry: entry[1].cost)
        base = step.sequence
        fixed[place : place + 2] = True
        if (base != guide).any() and (found is None or step.cost < found.cost):
            found = step
    walker.pin(np.zeros_like(fixed))
    return found


def _step(walker: Walker, base: Ints, guide: Ints, fixed: Ints, place: int) -> Member:
    """Put the guide's pair at `place` into the base, and descend around it and the pairs fixed before."""
    pinned = fixed.copy()
    pinned[place : place + 2] = True
    walker.pin(pinned)
    walker.go_to(with_pair(base, guide, place))
    vnd3(walker)
    return Member(walker.cost, walker.sequence.copy())
