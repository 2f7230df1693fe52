"""The paper's O(n) evaluation of a move (section 3.2): walk every block from the first changed position on."""

from typing import NamedTuple

import numpy as np

from schedlab_solvers.shared.jit import inlined
from schedlab_solvers.shared.records import item
from schedlab_solvers.tardiness.pricing.timeline import Timeline


class Walk(NamedTuple):
    last_job: int
    time: int  # Ctemp
    cost: int


@inlined
def walk_exchange(line: Timeline, first: int, middle: int, stop: int) -> int:
    walk = _prefix(line, first)
    walk = _add_block(line, walk, middle, stop)
    walk = _add_block(line, walk, first, middle)
    return _add_block(line, walk, stop, len(line.job) - 1).cost


@inlined
def walk_swap(line: Timeline, left: int, right: int) -> int:
    walk = _prefix(line, left)
    walk = _add_block(line, walk, right, right + 1)
    walk = _add_block(line, walk, left + 1, right)
    walk = _add_block(line, walk, left, left + 1)
    return _add_block(line, walk, right + 1, len(line.job) - 1).cost


@inlined
def _prefix(line: Timeline, stop: int) -> Walk:
    """The jobs before position `stop`, whose cost g is stored."""
    return Walk(line.job[stop - 1], line.at[stop - 1].end, line.at[stop].cost_before)


@inlined
def _add_block(line: Timeline, walk: Walk, first: int, stop: int) -> Walk:
    """Algorithm 1, CompCostBlock."""
    previous, time, cost = walk
    for position in range(first, stop):
        current = item(line.job, position)
        job = item(line.jobs, current)
        time += line.setup[np.uint64(previous), np.uint64(current)] + job.processing
        cost += job.weight * max(time - job.due, 0)
        previous = current
    return Walk(previous, time, cost)
