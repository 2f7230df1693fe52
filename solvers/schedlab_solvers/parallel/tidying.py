"""The first plan with no late job is optimal, but may waste hours on setups. A planner wants the one that does not."""

import numpy as np

from schedlab_instances.model.limits import NEVER
from schedlab_instances.problems.parallel.instance import ParallelInstance
from schedlab_instances.problems.parallel.traits import traits
from schedlab_solvers.parallel.annealing.cooling import anneal, new_annealer
from schedlab_solvers.parallel.plans import Best, new_best, offer
from schedlab_solvers.parallel.rounds import rounds
from schedlab_solvers.parallel.shop import Shop
from schedlab_solvers.shared.rng import Stream


def can_be_tidied(instance: ParallelInstance, best: Best) -> bool:
    is_never_late = best.score.objective == best.score.overshoot == 0 and instance.terms.tardiness > 0
    only_tardiness = sum(instance.terms) == instance.terms.tardiness
    return bool(is_never_late and only_tardiness and "setups" in traits(instance))


def tidy(instance: ParallelInstance, shop: Shop, best: Best, moves: int, stream: Stream) -> None:
    """Shorten the makespan and the setups, with every due date as a hard deadline."""
    jobs = shop.jobs.copy()  # a new instance would copy and check all setups, which can take a second
    jobs["deadline"] = np.minimum(instance.deadline, np.where(instance.weight > 0, instance.due, NEVER))
    jobs["tardiness_rate"] = 0
    shop = shop._replace(jobs=jobs, makespan_rate=1, setup_rate=1)
    shortest = new_best(shop, best.clock)
    offer(shop, shortest, best.plan)
    annealer = new_annealer(instance, shop, shortest, stream)
    for one in rounds(shortest, moves, once=True):
        anneal(shop, annealer, shortest, one)
    best.plan.order[:], best.plan.machine[:] = shortest.plan
