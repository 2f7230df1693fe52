"""The plan that the annealer works on: each machine's jobs, with running totals from which moves are priced."""

from typing import Any, NamedTuple

import numpy as np

from schedlab_instances.model.limits import NEVER
from schedlab_solvers.parallel.plans import Best, Plan, note_improvement, would_improve
from schedlab_solvers.parallel.shop import NO_JOB, Shop, finish, job_cost, overshoot, processing, setup
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import Records, changeable, item, records


class Lanes(NamedTuple):
    """A lane's jobs stand at positions 1 to its count, with NO_JOB before and after them."""

    steps: Records  # [machine × (n + 2) + position]; see `retime`
    totals: Records  # [machine]: count, finish, cost, overshoot, work, last_wait
    places: Records  # [job]: machine, position
    rates: Any  # what the search charges for a tick: of overshoot, of work, of makespan, and of a squared finish
    has_breaks: bool
    has_dates: bool  # False if only setups and the machines' finishes count, and nothing ever waits


def new_lanes(shop: Shop) -> Lanes:
    steps = records(
        shop.machines * (shop.n + 2),
        job=NO_JOB,
        end=0,
        next_break=0,
        cost=0,
        overshoot=0,
        work=0,
        slope=0.0,
        last_wait=0,
    )
    steps["next_break"][:: shop.n + 2] = np.arange(shop.machines) * shop.breaks_each
    has_breaks = shop.breaks_each > 1
    dated = any(shop.jobs[name].any() for name in ("release", "tardiness_rate", "completion_rate"))
    return Lanes(
        steps,
        records(shop.machines, count=0, finish=0, cost=0, overshoot=0, work=0, last_wait=0),
        records(shop.n, machine=0, position=0),
        changeable(overshoot=1.0, work=0.0, makespan=0.0, squared_finish=0.0),
        has_breaks,
        has_dates=bool(has_breaks or dated or (shop.jobs["deadline"] != NEVER).any()),
    )


@inlined
def step(shop: Shop, lanes: Lanes, machine: int, position: int) -> Any:
    return item(lanes.steps, machine * (shop.n + 2) + position)


@inlined
def charge_of(lanes: Lanes, sums: Any) -> float:
    """What the search charges for a lane's totals, or for its steps up to one."""
    charge: float = sums.cost + lanes.rates.overshoot * sums.overshoot + lanes.rates.work * sums.work
    return charge


@kernel
def load(shop: Shop, lanes: Lanes, plan: Plan) -> None:
    for machine in range(shop.machines):
        lanes.totals[machine].count = 0
    for index in range(shop.n):
        total = lanes.totals[plan.machine[index]]
        total.count += 1
        step(shop, lanes, plan.machine[index], total.count).job = plan.order[index]
    for machine in range(shop.machines):
        retime(shop, lanes, machine, 1)


@kernel
def retime(shop: Shop, lanes: Lanes, machine: int, first: int) -> None:
    """Work out the lane's steps from position `first` on.

    A step holds its job's end and next break, and sums up to it: the cost of jobs and setups, the overshoot, the
    work, and the `slope`, which is what a delay of one tick would be charged. `last_wait` is the latest position so far
    whose job waits for its release.
    """
    total = lanes.totals[machine]
    for position in range(first, total.count + 1):
        before, this = step(shop, lanes, machine, position - 1), step(shop, lanes, machine, position)
        job, dates = this.job, item(shop.jobs, this.job)
        changeover = setup(shop, machine, before.job, job)
        work = changeover + processing(shop, machine, job)
        end, next_break = finish(shop, max(before.end, dates.release), work, before.next_break)
        this.end, this.next_break = end, next_break
        this.cost = before.cost + job_cost(shop, job, end) + shop.setup_rate * changeover
        this.overshoot = before.overshoot + overshoot(shop, job, end)
        this.work = before.work + work
        this.slope = before.slope + dates.completion_rate + dates.tardiness_rate * (end > dates.due)
        this.slope += lanes.rates.overshoot * (end > dates.deadline)
        this.last_wait = position if dates.release > before.end else before.last_wait
        item(lanes.places, job).machine, item(lanes.places, job).position = machine, position
    last = step(shop, lanes, machine, total.count)
    step(shop, lanes, machine, total.count + 1).job = NO_JOB
    closing = setup(shop, machine, last.job, NO_JOB)
    total.finish = finish(shop, last.end, closing, last.next_break)[0]
    total.cost, total.overshoot = last.cost + shop.setup_rate * closing, last.overshoot
    total.work, total.last_wait = last.work, last.last_wait


@kernel
def keep_if_better(shop: Shop, lanes: Lanes, best: Best) -> int:
    """Returns the lanes' overshoot."""
    missed = objective = makespan = 0
    for machine in range(shop.machines):
        total = lanes.totals[machine]
        missed, objective, makespan = missed + total.overshoot, objective + total.cost, max(makespan, total.finish)
    objective += shop.makespan_rate * makespan
    if would_improve(best, missed, objective):
        index = 0
        for machine in range(shop.machines):
            for position in range(1, lanes.totals[machine].count + 1):
                best.plan.order[index], best.plan.machine[index] = step(shop, lanes, machine, position).job, machine
                index += 1
        note_improvement(best, missed, objective)
    return missed
