"""A plan in its plainest form, its value, and the best plan of a run."""

from typing import Any, NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints, Schedule
from schedlab_solvers.parallel.shop import NO_JOB, Shop, finish, job_cost, overshoot, processing, setup
from schedlab_solvers.shared.clock import Clock
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import Records, changeable, records
from schedlab_solvers.shared.trace import Trace, new_trace, record
from schedlab_solvers.solver import Outcome

_NONE_YET = 2**62


class Plan(NamedTuple):
    """`order[k]` runs on `machine[k]`, after that machine's jobs with a smaller k."""

    order: Ints
    machine: Ints


class Best(NamedTuple):
    """Plans rank by how far they overshoot their hard deadlines in all, and then by their objective."""

    plan: Plan
    score: Any  # overshoot, objective, and a bound on the objective
    trace: Trace
    clock: Clock
    machines: Records  # room to time a plan: the last job, its end and the next break


def new_plan(n: int) -> Plan:
    return Plan(np.arange(n), np.zeros(n, np.int64))


def new_best(shop: Shop, clock: Clock) -> Best:
    score = changeable(overshoot=_NONE_YET, objective=_NONE_YET, bound=0)
    return Best(new_plan(shop.n), score, new_trace(), clock, records(shop.machines, last=0, free=0, next_break=0))


def outcome_of(shop: Shop, best: Best, **counters: float) -> Outcome:
    """If the plan misses hard deadlines, the checker will refuse it and name the jobs."""
    start, end = np.empty((2, shop.n), np.int64)
    _time(shop, best.plan, best.machines, start, end)
    schedule = Schedule(best.plan.order, best.plan.machine, start, end)
    objective, bound = int(best.score.objective), int(best.score.bound)
    return Outcome(schedule, objective, bound, is_proved(best), best.trace.points(), counters)


@kernel
def is_proved(best: Best) -> bool:
    return bool(best.score.overshoot == 0 and best.score.objective <= best.score.bound)


@inlined
def would_improve(best: Best, missed: int, objective: int) -> bool:
    return bool(missed < best.score.overshoot or (missed == best.score.overshoot and objective < best.score.objective))


@kernel
def note_improvement(best: Best, missed: int, objective: int) -> None:
    """For a caller that has written a better plan into `best.plan`."""
    best.score.overshoot, best.score.objective = missed, objective
    if missed == 0:
        record(best.trace, best.clock, float(objective))


@kernel
def offer(shop: Shop, best: Best, plan: Plan) -> None:
    """Keep the plan if it is better."""
    empty(shop, best.machines)
    missed = objective = makespan = 0
    for index in range(shop.n):
        job, machine = plan.order[index], plan.machine[index]
        objective += shop.setup_rate * setup(shop, machine, best.machines[machine].last, job)
        end = append(shop, best.machines, machine, job)
        objective += job_cost(shop, job, end)
        missed += overshoot(shop, job, end)
    for machine in range(shop.machines):
        state = best.machines[machine]
        closing = setup(shop, machine, state.last, NO_JOB)
        objective += shop.setup_rate * closing
        makespan = max(makespan, finish(shop, state.free, closing, state.next_break)[0])
    objective += shop.makespan_rate * makespan
    if would_improve(best, missed, objective):
        for index in range(shop.n):
            best.plan.order[index], best.plan.machine[index] = plan.order[index], plan.machine[index]
        note_improvement(best, missed, objective)


@inlined
def empty(shop: Shop, machines: Records) -> None:
    for machine in range(shop.machines):
        state = machines[machine]
        state.last, state.free, state.next_break = NO_JOB, 0, machine * shop.breaks_each


@inlined
def end_if_appended(shop: Shop, machines: Records, machine: int, job: int) -> tuple[int, int]:
    """The job's end, and the next break."""
    state = machines[machine]
    work = setup(shop, machine, state.last, job) + processing(shop, machine, job)
    return finish(shop, max(state.free, shop.jobs[job].release), work, state.next_break)


@inlined
def append(shop: Shop, machines: Records, machine: int, job: int) -> int:
    """Put the job last on the machine, and return its end."""
    end, next_break = end_if_appended(shop, machines, machine, job)
    state = machines[machine]
    state.last, state.free, state.next_break = job, end, next_break
    return end


@kernel
def _time(shop: Shop, plan: Plan, machines: Records, starts: Ints, ends: Ints) -> None:
    empty(shop, machines)
    for index in range(shop.n):
        job, machine = plan.order[index], plan.machine[index]
        state = machines[machine]
        # A job starts as its first tick of work does, which may be after a break that follows its setup.
        first_tick = min(1, processing(shop, machine, job))
        work = setup(shop, machine, state.last, job) + first_tick
        starts[index] = finish(shop, max(state.free, shop.jobs[job].release), work, state.next_break)[0] - first_tick
        ends[index] = append(shop, machines, machine, job)
