"""An instance as kernels read it, and the timing of one job in it."""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.limits import NEVER
from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.parallel.instance import ParallelInstance
from schedlab_solvers.shared.jit import inlined
from schedlab_solvers.shared.records import Records, item, records

NO_JOB = -1  # before a machine's first job


class Shop(NamedTuple):
    n: int
    machines: int
    jobs: Records  # [job]: family, own_setup, release, due, deadline, tardiness_rate, completion_rate
    options: Records  # [machine × n + job]: processing, initial_setup, final_setup
    family_setup: Ints  # [machine × matrix_size + predecessor's family × families + successor's family]
    families: int
    matrix_size: int  # 0 if all machines share one matrix
    breaks: Records  # [machine × breaks_each + index]: start, end. Each machine's last one never comes.
    breaks_each: int
    makespan_rate: int
    setup_rate: int


def new_shop(instance: ParallelInstance) -> Shop:
    (family, family_setup, own_setup), terms = instance.changeovers, instance.terms
    jobs = records(
        instance.n,
        family=family,
        own_setup=own_setup,
        release=instance.release,
        due=instance.due,
        deadline=instance.deadline,
        tardiness_rate=terms.tardiness * instance.weight * (instance.due != NEVER),
        completion_rate=terms.completion * instance.weight,
    )
    options = records(
        instance.processing.size,
        processing=instance.processing.ravel(),
        initial_setup=instance.initial_setup.ravel(),
        final_setup=instance.final_setup.ravel(),
    )
    matrices = family_setup.reshape(-1)  # a view, as a copy of setups given job by job could be huge
    matrices.flags.writeable = False
    breaks = np.pad(instance.breaks, ((0, 0), (0, 1), (0, 0)), constant_values=NEVER)
    return Shop(
        instance.n,
        instance.machines,
        jobs,
        options,
        matrices,
        families=family_setup.shape[1],
        matrix_size=family_setup[0].size if len(family_setup) > 1 else 0,
        breaks=records(breaks.size // 2, start=breaks[:, :, 0].ravel(), end=breaks[:, :, 1].ravel()),
        breaks_each=breaks.shape[1],
        makespan_rate=terms.makespan,
        setup_rate=terms.setup,
    )


@inlined
def processing(shop: Shop, machine: int, job: int) -> int:
    """NEVER if the machine cannot do the job."""
    time: int = item(shop.options, machine * shop.n + job).processing
    return time


@inlined
def setup(shop: Shop, machine: int, previous: int, job: int) -> int:
    """The setup between two jobs. With NO_JOB for either, it is the machine's initial or final setup."""
    time: int = 0
    if previous != NO_JOB and job != NO_JOB:
        row = machine * shop.matrix_size + item(shop.jobs, previous).family * shop.families
        time = item(shop.family_setup, row + item(shop.jobs, job).family) + item(shop.jobs, job).own_setup
    elif job != NO_JOB:
        time = item(shop.options, machine * shop.n + job).initial_setup
    elif previous != NO_JOB:
        time = item(shop.options, machine * shop.n + previous).final_setup
    return time


@inlined
def finish(shop: Shop, begin: int, work: int, next_break: int) -> tuple[int, int]:
    """When `work` is done that begins at `begin`, and the first break that has not been passed by then.

    `next_break` indexes `shop.breaks`: one of the machine's breaks, with none before it that ends after `begin`.
    """
    end = begin + work
    while item(shop.breaks, next_break).start < end and work > 0:
        pause = item(shop.breaks, next_break)
        end += max(0, pause.end - max(pause.start, begin))
        next_break += 1
    return end, next_break


@inlined
def job_cost(shop: Shop, job: int, end: int) -> int:
    dates = item(shop.jobs, job)
    cost: int = dates.tardiness_rate * max(0, end - dates.due) + dates.completion_rate * end
    return cost


@inlined
def overshoot(shop: Shop, job: int, end: int) -> int:
    """By how much the job misses its hard deadline."""
    missed: int = max(0, end - item(shop.jobs, job).deadline)
    return missed
