"""The paper's O(n) evaluation of a move: walk every job from the first changed position on."""

import numpy as np

from schedlab_solvers.shared.jit import inlined
from schedlab_solvers.shared.records import item
from schedlab_solvers.tardiness.timeline import Timeline

Walk = tuple[int, int, int]  # last job, time, cost


@inlined
def _start(line: Timeline, first: int) -> Walk:
    return line.job[first - 1], line.at[first - 1].end, line.at[first].cost_before


@inlined
def _append(line: Timeline, walk: Walk, first: int, stop: int) -> Walk:
    previous, time, cost = walk
    for position in range(first, stop):
        current = item(line.job, position)
        job = item(line.jobs, current)
        time += line.setup[np.uint64(previous), np.uint64(current)] + job.processing
        cost += job.weight * max(time - job.due, 0)
        previous = current
    return previous, time, cost


@inlined
def walk_exchange(line: Timeline, first: int, middle: int, stop: int) -> int:
    walk = _append(line, _start(line, first), middle, stop)
    walk = _append(line, walk, first, middle)
    return _append(line, walk, stop, len(line.job) - 1)[2]


@inlined
def walk_swap(line: Timeline, left: int, right: int) -> int:
    walk = _append(line, _start(line, left), right, right + 1)
    walk = _append(line, walk, left + 1, right)
    walk = _append(line, walk, left, left + 1)
    return _append(line, walk, right + 1, len(line.job) - 1)[2]
