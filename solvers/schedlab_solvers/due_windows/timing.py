"""The optimal timing of a sequence from scratch, in O(n log n).

Pack the jobs to the left, and let x be the idle time before a job in total; it never decreases along the
sequence. The least cost of a prefix with idle time at most x is convex in x: a constant plus one term
w × max(0, k − x) for each kink (k, w). A heap keeps the kinks, the rightmost on top.
"""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints, Schedule
from schedlab_instances.problems.due_windows.instance import DueWindowsInstance
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import Records, item, records


class Timer(NamedTuple):
    setup: Ints  # the instance's own
    jobs: Records  # processing, opens, closes, earliness, tardiness, position
    heap: Records
    packed: Ints  # by position, the end without any idle time
    idle: Ints  # by position, the least best idle time for the prefix that ends there


def new_timer(instance: DueWindowsInstance) -> Timer:
    n = instance.n
    jobs = records(
        n + 1,
        processing=instance.processing,
        opens=instance.window_start,
        closes=instance.window_end,
        earliness=instance.earliness_weight,
        tardiness=instance.tardiness_weight,
        position=0,
    )
    packed, idle = np.zeros((2, n), np.int64)
    return Timer(instance.setup, jobs, records(2 * n + 1, offset=0, weight=0), packed, idle)


def to_schedule(instance: DueWindowsInstance, timer: Timer, sequence: Ints) -> Schedule:
    time_sequence(timer, sequence)
    return Schedule.on_one_machine(sequence, timer.packed + idle_times(timer), instance.processing)


def idle_times(timer: Timer) -> Ints:
    """By position, the total idle time up to there in the best timing of the sequence last timed."""
    return np.minimum.accumulate(timer.idle[::-1])[::-1]


@kernel
def time_sequence(timer: Timer, sequence: Ints) -> int:
    """The least cost of the sequence."""
    end = 0
    for position in range(len(sequence)):
        job = item(sequence, position)
        if position:
            end += timer.setup[np.uint64(item(sequence, position - 1)), np.uint64(job)]
        end += item(timer.jobs, job).processing
        timer.packed[position] = end
    return time_packed(timer, sequence)


@kernel
def time_packed(timer: Timer, sequence: Ints) -> int:
    """The least cost of the sequence, if without idle time its jobs would end at `timer.packed`."""
    heap, size, cost = timer.heap, 0, 0
    for position in range(len(sequence)):
        job, end = item(timer.jobs, item(sequence, position)), item(timer.packed, position)
        size = _push(heap, size, job.opens - end, job.earliness)
        closes, absorbed = max(0, job.closes - end), 0
        cost += job.tardiness * max(0, end - job.closes)
        while size and absorbed < job.tardiness and item(heap, 0).offset > closes:
            top = item(heap, 0)
            taken = min(top.weight, job.tardiness - absorbed)
            cost, absorbed = cost + taken * (top.offset - closes), absorbed + taken
            top.weight -= taken
            if top.weight == 0:
                size = _pop(heap, size)
        size = _push(heap, size, closes, absorbed)
        timer.idle[position] = item(heap, 0).offset if size else 0
    return cost


@inlined
def _push(heap: Records, size: int, offset: int, weight: int) -> int:
    if offset <= 0 or weight == 0:
        return size
    hole = size
    while hole and item(heap, hole - 1 >> 1).offset < offset:
        parent = item(heap, hole - 1 >> 1)
        item(heap, hole).offset, item(heap, hole).weight = parent.offset, parent.weight
        hole = hole - 1 >> 1
    item(heap, hole).offset, item(heap, hole).weight = offset, weight
    return size + 1


@inlined
def _pop(heap: Records, size: int) -> int:
    size -= 1
    offset, weight, hole = item(heap, size).offset, item(heap, size).weight, 0
    while 2 * hole + 1 < size:
        child = 2 * hole + 1
        child += child + 1 < size and item(heap, child + 1).offset > item(heap, child).offset
        if item(heap, child).offset <= offset:
            break
        item(heap, hole).offset, item(heap, hole).weight = item(heap, child).offset, item(heap, child).weight
        hole = child
    item(heap, hole).offset, item(heap, hole).weight = offset, weight
    return size
