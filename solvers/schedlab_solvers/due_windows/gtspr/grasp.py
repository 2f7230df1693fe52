"""The first phase: GRASP with variable neighbourhood descent (section 4.5, Figure 3)."""

from collections.abc import Sequence

from schedlab_solvers.due_windows.construction import construct
from schedlab_solvers.due_windows.gtspr.descents import vnd1, vnd2
from schedlab_solvers.due_windows.gtspr.walker import Walker, settle
from schedlab_solvers.shared.incumbent import Incumbent, offer
from schedlab_solvers.shared.rng import below


def grasp(walker: Walker, gammas: Sequence[float], iterations: int, best: Incumbent) -> None:
    """Leaves the walker at the best sequence."""
    for _ in range(iterations):
        gamma = gammas[below(walker.stream, len(gammas))]
        construct(walker.timer.jobs, walker.stream, walker.sequence, gamma, walker.clock)
        settle(walker, 1)
        vnd1(walker)
        offer(best, walker.sequence, walker.cost)
        if best.cost == 0 or not best.clock.remaining:
            break
    if best.clock.remaining:
        walker.go_to(best.sequence)
        vnd2(walker)
        offer(best, walker.sequence, walker.cost)
