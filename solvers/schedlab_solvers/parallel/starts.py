"""The plans from which a search starts. They include the planner's yardsticks, so no result is worse than those."""

import numpy as np

from schedlab_instances.model.limits import NEVER
from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.parallel.instance import ParallelInstance
from schedlab_solvers.parallel.atcs import USUAL_K1, USUAL_K2, dispatch
from schedlab_solvers.parallel.plans import Best, Plan, append, empty, end_if_appended, offer
from schedlab_solvers.parallel.shop import Shop, processing
from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.shared.records import Records

# The usual look-aheads, and then a longer view of the due dates with ever more regard for setups.
_LOOK_AHEADS = ((USUAL_K1, USUAL_K2), (10.0, 0.2), (100.0, 0.05))
_SEARCH_PER_START = 4  # further starts are skipped unless they leave the search this much more time than they took


def offer_starts(instance: ParallelInstance, shop: Shop, best: Best) -> None:
    for key in (np.arange(instance.n), instance.due, np.minimum(instance.due, instance.deadline), instance.deadline):
        offer(shop, best, dealt_out(shop, np.argsort(key, kind="stable"), best))
        if not best.clock.remaining:
            return
    for k1, k2 in _LOOK_AHEADS:
        dispatch(instance, shop, best, k1, k2)
        if best.clock.remaining < _SEARCH_PER_START * best.clock.seconds:
            return


def dealt_out(shop: Shop, jobs: Ints, best: Best) -> Plan:
    """Each job in turn goes to the machine where it ends first."""
    plan = Plan(jobs, np.zeros(shop.n, np.int64))
    _deal_out(shop, plan, best.machines)
    return plan


@kernel
def _deal_out(shop: Shop, plan: Plan, machines: Records) -> None:
    empty(shop, machines)
    for index in range(shop.n):
        job, earliest = plan.order[index], NEVER
        for machine in range(shop.machines):
            if processing(shop, machine, job) != NEVER:
                end = end_if_appended(shop, machines, machine, job)[0]
                if end < earliest:
                    plan.machine[index], earliest = machine, end
        append(shop, machines, plan.machine[index], job)
