"""A tardiness instance on a grid of time steps.

When a step is longer than one tick, durations are rounded down and a job pays what its earliest real end would.
The grid is then a relaxation, so its bounds stay valid.
"""

import math
from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Floats, Ints
from schedlab_instances.problems.tardiness.instance import TardinessInstance
from schedlab_solvers.shared.jit import inlined
from schedlab_solvers.shared.records import Records, item, records

MOST_JOBS = 1000  # the multipliers need thousands of steps, and each takes n² operations without a look at the clock
_FINEST_STEPS_PER_JOB = 400  # finer steps cost more than they prune
_FEWEST_STEPS_PER_JOB = 3  # any coarser, and the bound is no better than the simple one
BYTES_PER_ARC, BYTES_PER_NODE = 10, 200  # a network and its values, while a smaller one is made from it
_BYTES_PER_CELL = 20  # without setups, a job and a time that may become a node
MOST_ARCS = 2**31  # arcs are numbered in 32 bits


class Grid(NamedTuple):
    """Job n is the machine's initial state."""

    jobs: Records  # due, weight; shortest, its least duration after any predecessor; rank, which settles ties
    duration: Ints  # [predecessor, successor]: setup plus processing, in ticks
    steps: Ints  # the same in steps, at least one each
    step: int  # in ticks
    horizon: int  # in steps
    drift: int  # the steps by which a path can run ahead of real time
    has_setups: bool  # some duration depends on the predecessor
    is_exact: bool  # nothing was rounded


@inlined
def cost_at(grid: Grid, job: int, time: int) -> float:
    """The least that a job pays if it ends at this step."""
    record = item(grid.jobs, job)
    cost: float = record.weight * float(max(0, (time - grid.drift) * grid.step - record.due))
    return cost


def choose_grid(instance: TardinessInstance, memory: float) -> Grid | None:
    """The finest useful grid that fits in `memory` bytes."""
    n = instance.n
    if n > MOST_JOBS:
        return None
    duration = np.vstack([instance.setup, instance.initial_setup]) + instance.processing
    np.fill_diagonal(duration, duration[n])  # never used, and so it changes no minimum or maximum
    shortest, longest = duration.min(axis=0), duration.max(axis=0)
    has_setups = bool((shortest < longest).any())
    if has_setups:
        most_steps = min(memory / (n * (n * BYTES_PER_ARC + BYTES_PER_NODE)), MOST_ARCS / n**2 / 2)
    else:
        most_steps = memory / (n * _BYTES_PER_CELL)
    most_steps = min(most_steps, _FINEST_STEPS_PER_JOB * n)
    divisor = int(np.gcd.reduce(duration, axis=None)) or 1
    step = divisor * max(1, math.ceil(longest.sum() / divisor / most_steps))
    if step > divisor and most_steps < _FEWEST_STEPS_PER_JOB * n:
        return None

    steps, drift = np.maximum(1, duration // step), int((shortest < step).sum())
    rank = np.argsort(np.argsort(instance.due, kind="stable"))
    jobs = records(n + 1, due=instance.due, weight=instance.weight, shortest=shortest, rank=rank)
    horizon = int(steps.max(axis=0).sum())
    return Grid(jobs, duration, steps, step, horizon, drift, has_setups, is_exact=step == divisor and not drift)


def cost_unit(grid: Grid) -> int:
    """Every schedule's cost is a multiple of this."""
    times = math.gcd(int(np.gcd.reduce(grid.jobs["due"])), grid.step) if grid.is_exact else 1
    return times * int(np.gcd.reduce(grid.jobs["weight"])) or 1


def first_multipliers(grid: Grid, sequence: Ints) -> Floats:
    """Each job's prize is what leaving it out of a good sequence would save: its own cost, and the others' delay.

    Where all jobs are late and there are no setups, these are the best multipliers. A prize is a negative multiplier.
    """
    jobs, n = grid.jobs[sequence], len(sequence)
    durations = grid.duration[np.append(n, sequence[:-1]), sequence]
    tardiness = np.maximum(0, durations.cumsum() - jobs["due"])
    late_weight = np.where(tardiness > 0, jobs["weight"], 0.0)
    late_weight_behind = late_weight.sum() - late_weight.cumsum()
    multipliers = np.zeros(n + 1)
    multipliers[sequence] = -(late_weight * tardiness + durations * late_weight_behind)
    return multipliers
