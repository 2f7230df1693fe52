"""The start for a long sequence: solve the problem as if each job's setup were a constant.

Which jobs are late, and roughly when each one runs, takes long moves to get right. Once the setups have been
made short, a long move breaks three good arcs and hardly ever pays. So the long moves come first, on a problem
in which they break nothing. There a job walks past its neighbours one by one, and only those two change their
times, so that all places for a job are priced in O(n) together.
"""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.moves import exchange_adjacent
from schedlab_solvers.shared.records import Records, item

_SAMPLED_PREDECESSORS = 100
_LARGEST_SAMPLE = 500_000  # setups; sorting them takes a few milliseconds
_CHEAP_SHARE = 0.025  # a good sequence pays about this quantile of the setups into a job
LEAST_GAIN = 1e-5  # a pass that gains a smaller share of the cost is the last


class Relaxed(NamedTuple):
    jobs: Records  # opens, closes, earliness, tardiness: the cost is two hinges in the completion time
    duration: Ints  # by job and machine; a job is complete when all machines have done it
    time: Ints  # room for one time per machine


class Placing(NamedTuple):
    position: int  # where the job is
    present: int  # the cost of the sequence with the job there
    place: int  # the job's best position
    least: int  # the cost with it there


def likely_setups(setup: Ints, quantile: float = _CHEAP_SHARE) -> Ints:
    """By job (and machine, if `setup` has that axis first), what a good sequence is likely to pay before it."""
    n = setup.shape[-1]
    predecessors = min(_SAMPLED_PREDECESSORS, _LARGEST_SAMPLE * n // setup.size)
    sample = np.sort(setup[..., :: max(1, n // predecessors), :], axis=-2)
    return sample[..., int(quantile * sample.shape[-2]), :]


def descend_relaxed(relaxed: Relaxed, sequence: Ints, cost: float, clock: Clock) -> Ints:
    """Reinsert jobs, from time 0 on, until that gains next to nothing. `cost` is that of `sequence`."""
    while (gain := reinsert_all(relaxed, sequence, sequence.copy(), 0, False, clock)) > LEAST_GAIN * cost:
        cost -= gain
    return sequence


@kernel
def reinsert_all(relaxed: Relaxed, sequence: Ints, turns: Ints, start: int, slides: bool, clock: Clock) -> int:
    """Move each job of `turns` to its best place in `sequence`, which runs from `start` on without idle time.

    If the sequence `slides`, a move may also shift its start by the job's length. The jobs that are passed then keep
    their times, and the outer ones move instead, as is best around a common due date. Returns the gain.
    """
    gain = 0
    for job in turns:
        if expired(clock):
            break
        position, present, place, least = _best_place(relaxed, sequence, job, start)
        length = relaxed.duration[job * len(relaxed.time)]
        for other_start in (start + length, start - length):
            if slides and other_start >= 0:
                slid = _best_place(relaxed, sequence, job, other_start)
                if slid.least < least:
                    place, least, start = slid.place, slid.least, other_start
        if least < present:
            gain += present - least
            if place > position:
                exchange_adjacent(sequence, position, position + 1, place + 1)
            else:
                exchange_adjacent(sequence, place, position, position + 1)
    return gain


@kernel
def _best_place(relaxed: Relaxed, sequence: Ints, job: int, start: int) -> Placing:
    """The job starts in first place, and walks to the end."""
    machines, duration, time = len(relaxed.time), relaxed.duration, relaxed.time
    own_end = 0
    for machine in range(machines):
        time[machine] = start
        own_end = max(own_end, start + item(duration, job * machines + machine))
    behind = 0  # the cost of the other jobs while they are all behind it
    passing = 0  # how that changes as it passes them
    least = present = _cost(relaxed.jobs, job, own_end)
    position = place = passed = 0
    for other in sequence:
        if other == job:
            position, present = passed, passing + _cost(relaxed.jobs, job, own_end)
            continue
        if machines == 1:
            own_end += item(duration, other)
            other_end = own_end - item(duration, job)
        else:
            other_end = own_end = 0
            for machine in range(machines):
                end = item(time, machine) + item(duration, other * machines + machine)
                time[np.uint64(machine)] = end
                other_end, own_end = max(other_end, end), max(own_end, end + item(duration, job * machines + machine))
        when_behind = _cost(relaxed.jobs, other, own_end)  # whichever of the two comes second ends then
        behind += when_behind
        passing += _cost(relaxed.jobs, other, other_end) - when_behind
        passed += 1
        cost = passing + _cost(relaxed.jobs, job, own_end)
        if cost < least:
            place, least = passed, cost
    return Placing(position, behind + present, place, behind + least)


@inlined
def _cost(jobs: Records, job: int, end: int) -> int:
    dates = item(jobs, job)
    return int(dates.earliness * max(dates.opens - end, 0) + dates.tardiness * max(end - dates.closes, 0))
