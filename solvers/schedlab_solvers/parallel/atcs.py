"""Apparent tardiness cost with setups (Lee and Pinedo 1997), the usual dispatching rule.

Whenever a machine falls free at time t, it takes the job with the highest index

    (w / p) · exp(−max(d − p − t, 0) / (k1 · mean p)) · exp(−s / (k2 · mean s)).

The rule was stated for identical machines. Here p and s are those of the free machine, a wait for the job's release
counts as setup, and a hard deadline serves as the due date if it is earlier.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from schedlab_instances.model.limits import NEVER
from schedlab_instances.model.parameters import Parameter
from schedlab_instances.model.schedule import Floats, Ints
from schedlab_instances.problems.parallel.instance import ParallelInstance
from schedlab_solvers.parallel.plans import Best, Plan, append, empty, new_best, new_plan, offer, outcome_of
from schedlab_solvers.parallel.shop import Shop, new_shop, processing, setup
from schedlab_solvers.shared.clock import expired, start_clock
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.rehearsals import tiny_instance
from schedlab_solvers.solver import Outcome, Request, Solver

USUAL_K1, USUAL_K2 = 2.0, 0.5
_NEARLY_ZERO = 1e-3  # keeps w / p finite and positive


class _Index(NamedTuple):
    log_ratio: Floats  # [machine, job]: log(w / p)
    due: Ints
    slack_scale: float
    setup_scale: float


def dispatch(instance: ParallelInstance, shop: Shop, best: Best, k1: float, k2: float) -> None:
    """Offer the rule's plan to `best`."""
    mean_processing = max(float(instance.processing[instance.eligible].mean()), _NEARLY_ZERO)
    due = np.minimum(instance.due, instance.deadline)
    dated = due != NEVER
    # Jobs without a date queue behind all that have one.
    due = np.where(dated, due, due[dated].max() + instance.most_work.max() if dated.any() else 0)
    log_ratio = np.log((instance.weight + _NEARLY_ZERO) / (instance.processing + _NEARLY_ZERO))
    index = _Index(log_ratio, due, k1 * mean_processing, k2 * (mean_setup(instance) or mean_processing))
    plan = new_plan(instance.n)
    _dispatch(shop, index, instance.eligible.sum(axis=1), plan, best)
    offer(shop, best, plan)


def mean_setup(instance: ParallelInstance) -> float:
    """Between each job and a few others, which is quick at any size."""
    family, family_setup, own_setup = instance.changeovers
    others = [np.roll(family, shift) for shift in range(1, instance.n, 1 + instance.n // 8)]
    return float(family_setup[:, family, np.array(others)].mean() + own_setup.mean()) if others else 0.0


@kernel
def _dispatch(shop: Shop, index: _Index, jobs_left: Ints, plan: Plan, best: Best) -> None:
    """`jobs_left` counts the waiting jobs that each machine can do."""
    machines = best.machines
    empty(shop, machines)
    for placed in range(shop.n):
        free = -1
        for machine in range(shop.machines):
            if jobs_left[machine] and (free < 0 or machines[machine].free < machines[free].free):
                free = machine
        chosen = _most_urgent(shop, index, plan.order, placed, free, best)
        job = plan.order[chosen]
        plan.order[chosen], plan.order[placed], plan.machine[placed] = plan.order[placed], job, free
        append(shop, machines, free, job)
        for machine in range(shop.machines):
            jobs_left[machine] -= processing(shop, machine, job) != NEVER


@inlined
def _most_urgent(shop: Shop, index: _Index, order: Ints, placed: int, machine: int, best: Best) -> int:
    """The position of the waiting job with the highest index. Out of time, any that the machine can do."""
    now, last = best.machines[machine].free, best.machines[machine].last
    hurried = expired(best.clock)
    chosen, highest = placed, -np.inf
    for position in range(placed, shop.n):
        job = order[position]
        if processing(shop, machine, job) == NEVER:
            continue
        slack = max(index.due[job] - processing(shop, machine, job) - now, 0)
        delay = setup(shop, machine, last, job) + max(shop.jobs[job].release - now, 0)
        log_index = index.log_ratio[machine, job] - slack / index.slack_scale - delay / index.setup_scale
        if log_index > highest:
            chosen, highest = position, log_index
            if hurried:
                break
    return chosen


def _solve(request: Request[ParallelInstance]) -> Outcome:
    clock, shop = start_clock(request.time_limit), new_shop(request.instance)
    best = new_best(shop, clock)
    dispatch(request.instance, shop, best, request.params["k1"], request.params["k2"])
    outcome = outcome_of(shop, best)
    return outcome if outcome.optimal else replace(outcome, bound=None)


ATCS = Solver(
    "parallel",
    "atcs",
    "Apparent tardiness cost with setups, the usual dispatching rule (Lee and Pinedo 1997)",
    _solve,
    (
        Parameter("k1", "real", USUAL_K1, "look-ahead for slack, in mean processing times", 0.001, 1000),
        Parameter("k2", "real", USUAL_K2, "look-ahead for setups, in mean setup times", 0.001, 1000),
    ),
    rehearsals=tiny_instance,
)
