"""The proof for tiny instances: a dynamic program over subsets of jobs, after Held and Karp (1962).

The machines are filled one after another. A state is the machine being filled, the jobs placed so far and the last
job on that machine. It keeps a label for each way there that no other way beats. No rule rewards a later end, so a
label beats another if it is free no later, and costs no more even after paying for any longer makespan.
Labels that cannot lead below the best known plan are dropped.
"""

from typing import Any, NamedTuple

import numpy as np

from schedlab_instances.model.limits import NEVER
from schedlab_instances.model.schedule import Ints
from schedlab_solvers.parallel.bounds import Bounds
from schedlab_solvers.parallel.plans import Best, Plan, new_plan, offer
from schedlab_solvers.parallel.shop import NO_JOB, Shop, finish, job_cost, overshoot, processing, setup
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import Records, changeable

# Together they keep an attempt within about a second and 150 MB.
_MOST_STATES = 2_500_000
_MOST_LABELS = 3_000_000
_LABEL = np.dtype(
    [(name, np.int64) for name in ("free", "makespan", "cost")]
    + [(name, np.int32) for name in ("next_break", "job", "parent", "sibling")]
)
_NO_LABEL = -1


class _Table(NamedTuple):
    first_label: Any  # [machine, placed jobs as bits, last job + 1]; a state's labels are linked by `sibling`
    labels: Records
    work_left: Ints  # [placed jobs]: bounds on what the other jobs need
    cost_left: Ints
    tally: Any  # the labels made, and the cost that a plan must stay under


class _Label(NamedTuple):
    free: int
    makespan: int
    cost: int  # without the makespan
    next_break: int
    job: int  # NO_JOB where the label moves on to the next machine
    parent: int


def is_tiny(shop: Shop) -> bool:
    return _states(shop) <= _MOST_STATES


def prove(shop: Shop, bounds: Bounds, best: Best, clock: Clock) -> bool:
    """Whether the search was complete. Then `best` is optimal, or no plan meets the hard deadlines."""
    table = _Table(
        np.full((shop.machines + 1, 2**shop.n, shop.n + 1), _NO_LABEL, np.int32),
        np.empty(_MOST_LABELS, _LABEL),
        _sums_outside_subsets(bounds.job_work),
        _sums_outside_subsets(bounds.job_cost),
        changeable(made=0, ceiling=2**62 if best.score.overshoot else best.score.objective),
    )
    if not _fill(shop, table, bounds.makespan, clock):
        return False
    label = table.first_label[-1, -1, 0]
    while label != _NO_LABEL:
        offer(shop, best, _plan_of(shop, table.labels, label))
        label = table.labels[label]["sibling"]
    best.score.bound = best.score.objective
    return True


def _states(shop: Shop) -> int:
    return int(shop.machines * 2**shop.n * (shop.n + 1))


def _sums_outside_subsets(values: Ints) -> Ints:
    sums = np.zeros(1, np.int64)
    for value in values:
        sums = np.concatenate([sums + value, sums])
    return sums


def _plan_of(shop: Shop, labels: Records, label: int) -> Plan:
    plan, machine, index = new_plan(shop.n), shop.machines, shop.n
    while index:
        if labels[label]["job"] == NO_JOB:
            machine -= 1
        else:
            index -= 1
            plan.order[index], plan.machine[index] = labels[label]["job"], machine
        label = labels[label]["parent"]
    return plan


@kernel
def _fill(shop: Shop, table: _Table, least_makespan: int, clock: Clock) -> bool:
    """False if time or room ran out."""
    _add(shop, table, 0, 0, _Label(0, least_makespan, 0, 0, NO_JOB, _NO_LABEL))
    for machine in range(shop.machines):
        for placed in range(1 << shop.n):
            if expired(clock):
                return False
            for last in range(NO_JOB, shop.n):
                label = _wide(table.first_label[machine, placed, last + 1])
                while label != _NO_LABEL:
                    if table.tally.made + shop.n + 1 > len(table.labels):
                        return False
                    _extend(shop, table, machine, placed, last, label)
                    label = _wide(table.labels[label].sibling)
    return True


@inlined
def _extend(shop: Shop, table: _Table, machine: int, placed: int, last: int, parent: int) -> None:
    """By each job that is left, and by closing the machine."""
    old = table.labels[parent]
    for job in range(shop.n):
        if not placed >> job & 1 and processing(shop, machine, job) != NEVER:
            changeover = setup(shop, machine, last, job)
            work = changeover + processing(shop, machine, job)
            end, next_break = finish(shop, max(old.free, shop.jobs[job].release), work, _wide(old.next_break))
            if overshoot(shop, job, end) == 0:
                cost = old.cost + job_cost(shop, job, end) + shop.setup_rate * changeover
                label = _Label(end, max(old.makespan, end), cost, next_break, job, parent)
                _add(shop, table, machine, placed | 1 << job, label)
    if machine + 1 < shop.machines or placed + 1 == 1 << shop.n:
        closing = setup(shop, machine, last, NO_JOB)
        makespan = max(old.makespan, finish(shop, old.free, closing, _wide(old.next_break))[0])
        cost = old.cost + shop.setup_rate * closing
        _add(
            shop,
            table,
            machine + 1,
            placed,
            _Label(0, makespan, cost, (machine + 1) * shop.breaks_each, NO_JOB, parent),
        )


@inlined
def _add(shop: Shop, table: _Table, machine: int, placed: int, new: _Label) -> None:
    machines_left = max(1, shop.machines - machine)
    makespan = max(new.makespan, (new.free + table.work_left[placed] + machines_left - 1) // machines_left)
    if new.cost + table.cost_left[placed] + shop.makespan_rate * makespan >= table.tally.ceiling:
        return
    rivals, before = table.first_label[machine, placed], _NO_LABEL
    index = _wide(rivals[new.job + 1])
    while index != _NO_LABEL:
        old = table.labels[index]
        longer = shop.makespan_rate * (old.makespan - makespan)
        if old.free <= new.free and old.cost + max(0, longer) <= new.cost:
            return
        if not (new.free <= old.free and new.cost + max(0, -longer) <= old.cost):
            before = index
        elif before == _NO_LABEL:
            rivals[new.job + 1] = old.sibling
        else:
            table.labels[before].sibling = old.sibling
        index = _wide(old.sibling)
    stored = table.labels[table.tally.made]
    stored.free, stored.makespan, stored.cost, stored.next_break = new.free, makespan, new.cost, new.next_break
    stored.job, stored.parent, stored.sibling = new.job, new.parent, rivals[new.job + 1]
    rivals[new.job + 1] = table.tally.made
    table.tally.made += 1


@inlined
def _wide(index: int) -> int:
    """Indices are stored in 32 bits. One type for them all keeps each function to one compilation."""
    return int(np.int64(index))
