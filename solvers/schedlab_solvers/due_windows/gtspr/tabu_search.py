"""The second phase: tabu search, which also gathers the elite set (section 4.6, procedure TS)."""

import numpy as np

from schedlab_instances.model.parameters import Params
from schedlab_solvers.due_windows.gtspr.descents import vnd2
from schedlab_solvers.due_windows.gtspr.elite import Elite
from schedlab_solvers.due_windows.gtspr.neighbourhoods import RELOCATION, SWAP, best_neighbour
from schedlab_solvers.due_windows.gtspr.tabu_list import Tabu, tabu_arc
from schedlab_solvers.due_windows.gtspr.walker import Walker, make_move
from schedlab_solvers.sequencing.exchange import NO_MOVE
from schedlab_solvers.sequencing.priced import NO_LIMIT
from schedlab_solvers.shared.incumbent import Incumbent, offer


def tabu_search(walker: Walker, elite: Elite, params: Params, best: Incumbent) -> int:
    """Returns the number of iterations. The comments give the lines of the paper's procedure."""
    tenure, any_arc = params["tabu_tenure"], params["tabu_rule"] == "any-arc"
    iteration = best_iteration = 0
    until, tick = np.zeros(walker.line.setup.shape, np.int64), 1  # 5
    elite.consider(best.cost, walker.sequence)
    while iteration - best_iteration <= params["tabu_iterations"] and best.cost and best.clock.remaining:  # 7
        iteration += 1
        neighbourhood = SWAP if iteration % 2 else RELOCATION
        move = best_neighbour(walker, neighbourhood, NO_LIMIT, Tabu(until, tick, int(best.cost), any_arc))  # 9
        tick += 1
        if move == NO_MOVE:  # all are tabu; the list ages all the same
            continue
        until[tabu_arc(walker.line.job, move)] = tick + tenure - 1  # 10
        make_move(walker, move)  # 12
        elite.consider(walker.cost, walker.sequence)  # 11
        if walker.cost < best.cost:  # 13
            before_descent = walker.cost
            vnd2(walker)
            if walker.cost < before_descent:  # 15
                tick += tenure  # empties the list
                elite.consider(walker.cost, walker.sequence)
            offer(best, walker.sequence, walker.cost)  # 20
            best_iteration = iteration
    return iteration
