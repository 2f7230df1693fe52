"""The first plan with no late job is optimal, but may waste hours on setups. A planner wants the one that does not."""

import numpy as np

from schedlab_instances.model.limits import NEVER
from schedlab_instances.problems.parallel.instance import ParallelInstance
from schedlab_instances.problems.parallel.traits import traits
from schedlab_solvers.parallel.annealing.cooling import anneal, new_annealer
from schedlab_solvers.parallel.plans import Best, new_best, offer
from schedlab_solvers.parallel.rounds import rounds
from schedlab_solvers.parallel.shop import new_shop
from schedlab_solvers.shared.rng import Stream


def can_be_tidied(instance: ParallelInstance, best: Best) -> bool:
    is_never_late = best.score.objective == best.score.overshoot == 0 and instance.terms.tardiness > 0
    only_tardiness = sum(instance.terms) == instance.terms.tardiness
    return bool(is_never_late and only_tardiness and "setups" in traits(instance))


def tidy(instance: ParallelInstance, best: Best, moves: int, stream: Stream) -> None:
    """Shorten the makespan and the setups, with every due date as a hard deadline."""
    kept_dates = np.minimum(instance.deadline, np.where(instance.weight > 0, instance.due, NEVER))
    changes = {"deadline": kept_dates, "objective": {"makespan": 1, "setup": 1}}
    tidier = ParallelInstance.of(**instance.arrays() | changes)
    shop = new_shop(tidier)
    shortest = new_best(shop, best.clock)
    offer(shop, shortest, best.plan)
    annealer = new_annealer(tidier, shop, shortest, stream)
    for one in rounds(shortest, moves, once=True):
        anneal(shop, annealer, shortest, one)
    best.plan.order[:], best.plan.machine[:] = shortest.plan
