"""A simple lower bound: each term of the objective is bounded by itself.

A job's cost is at least what it would be if the job had the machines to itself. For the totals, every job needs its
cheapest setup from another job, and each family is entered once from outside; at most one job a machine is spared
that by coming first.
"""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.limits import NEVER
from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.parallel.instance import ParallelInstance
from schedlab_solvers.parallel.shop import Shop, finish
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import kernel


class Bounds(NamedTuple):
    objective: int
    makespan: int
    job_work: Ints  # [job]: its setup and processing take at least this long
    job_cost: Ints  # [job]: it adds at least this to the objective, with its setup


def lower_bounds(instance: ParallelInstance, shop: Shop, clock: Clock) -> Bounds:
    family, _, own_setup = instance.changeovers
    entering, following = (least[:, family] + own_setup for least in least_setups(instance, shop, clock))
    cannot = np.where(instance.eligible, 0, NEVER)
    least_setup = np.minimum(following, instance.initial_setup)
    work = instance.processing + least_setup
    ends = np.full(instance.n, NEVER)
    _lower_to_earliest_ends(shop, work, ends)
    of_jobs = shop.jobs["tardiness_rate"] * np.maximum(ends - instance.due, 0) + shop.jobs["completion_rate"] * ends

    closing = int((instance.final_setup + cannot).min())
    load = _least_total(instance, instance.processing, entering, following) + closing
    makespan = max(int(ends.max()) + closing, _first_time_with_room(instance, load))
    setups = _least_total(instance, cannot, entering, following) + closing
    objective = int(of_jobs.sum()) + shop.makespan_rate * makespan + shop.setup_rate * setups
    return Bounds(objective, makespan, work.min(axis=0), of_jobs + shop.setup_rate * (least_setup + cannot).min(axis=0))


def least_setups(instance: ParallelInstance, shop: Shop, clock: Clock) -> tuple[Ints, Ints]:
    """[matrix, family]: the least setup into the family from another one, and that from any other job."""
    family, family_setup, _ = instance.changeovers
    members = np.bincount(family, minlength=shop.families)
    entering = np.full(family_setup.shape[:2], NEVER)
    if not _lower_to_least_entries(shop, members, entering, clock):
        entering[:] = 0
    within = np.where(members > 1, family_setup.diagonal(axis1=1, axis2=2), NEVER)
    return entering, np.minimum(entering, within)


def _least_total(instance: ParallelInstance, base: Ints, entering: Ints, following: Ints) -> int:
    """Bounds the sum over jobs of `base[machine, job]` and the setup before the job."""
    family = instance.changeovers.family
    as_first = (base + instance.initial_setup).min(axis=0)
    as_follower = (base + following).min(axis=0)
    as_entry = (base + entering).min(axis=0)
    if instance.n == 1:
        return int(as_first[0])
    surcharge = np.full(family.max() + 1, NEVER)
    np.minimum.at(surcharge, family, as_entry - as_follower)
    if len(np.unique(family)) == 1:
        surcharge[:] = 0
    savings = np.sort(as_follower + surcharge[family] - as_first)[::-1][: instance.machines]
    # Some job does come first, even if that costs more.
    saved = savings[0] + np.maximum(savings[1:], 0).sum()
    return max(0, int(as_follower.sum() + surcharge[np.unique(family)].sum() - saved))


def _first_time_with_room(instance: ParallelInstance, load: int) -> int:
    """When the machines together have been open for `load`, counting from the first release."""
    first = int(instance.release.min())
    machines = [instance.working_time(machine) for machine in range(instance.machines)]
    needed = load + sum(machine.open_until(first) for machine in machines)
    low, high = first, machines[0].finish(first, load)
    while low < high:
        middle = (low + high) // 2
        if sum(machine.open_until(middle) for machine in machines) >= needed:
            high = middle
        else:
            low = middle + 1
    return low


@kernel
def _lower_to_least_entries(shop: Shop, members: Ints, entering: Ints, clock: Clock) -> bool:
    """False if the time ran out."""
    for matrix in range(len(entering)):
        for origin in range(shop.families):
            if expired(clock):
                return False
            row = matrix * shop.matrix_size + origin * shop.families
            for family in range(shop.families if members[origin] else 0):
                if family != origin:
                    entering[matrix, family] = min(entering[matrix, family], shop.family_setup[row + family])
    return True


@kernel
def _lower_to_earliest_ends(shop: Shop, work: Ints, ends: Ints) -> None:
    for machine in range(shop.machines):
        for job in range(shop.n):
            release = shop.jobs[job].release
            if release + work[machine, job] < ends[job]:
                ends[job] = min(ends[job], finish(shop, release, work[machine, job], machine * shop.breaks_each)[0])
