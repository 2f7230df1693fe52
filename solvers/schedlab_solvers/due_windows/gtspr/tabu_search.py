"""GTSPR's second phase: tabu search on arcs, alternating swaps and relocations."""

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.due_windows.gtspr.descents import vnd2
from schedlab_solvers.due_windows.gtspr.elite import Elite
from schedlab_solvers.due_windows.gtspr.neighbourhoods import (
    NO_COST,
    RELOCATION,
    SWAP,
    Tabu,
    Walker,
    best_neighbour,
    make_move,
)
from schedlab_solvers.shared.incumbent import Incumbent, offer


def tabu_arc(job: Ints, source: int, target: int) -> tuple[int, int]:
    """The arc that a move breaks, and that becomes tabu: out of a job moved forwards, into one moved back."""
    return (job[source], job[source + 1]) if source < target else (job[source - 1], job[source])


def tabu_search(walker: Walker, elite: Elite, tenure: int, patience: int, best: Incumbent) -> int:
    """Returns the number of iterations."""
    job, until = walker.line.job, np.zeros_like(walker.line.setup)
    elite.consider(best.cost, job[1:-1])
    iteration = improved_at = 0
    tick = 1
    while iteration - improved_at <= patience and best.cost and best.clock.remaining:
        iteration += 1
        length = SWAP if iteration % 2 else RELOCATION
        source, target = best_neighbour(walker, length, NO_COST, Tabu(until, tick, int(best.cost)))
        tick += 1
        if not source:
            continue
        until[tabu_arc(job, source, target)] = tick + tenure - 1
        make_move(walker, length, source, target)
        cost = float(walker.tally[0])
        elite.consider(cost, job[1:-1])
        if cost < best.cost:
            vnd2(walker)
            if walker.tally[0] < cost:
                tick += tenure  # empties the list
                elite.consider(float(walker.tally[0]), job[1:-1])
            offer(best, job[1:-1], float(walker.tally[0]))
            improved_at = iteration
    return iteration
