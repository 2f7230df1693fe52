"""The machines to which a search tries to move each job."""

import numpy as np
from numpy.typing import NDArray

from schedlab_instances.problems.parallel.instance import ParallelInstance
from schedlab_solvers.parallel.atcs import mean_setup
from schedlab_solvers.shared.jit import inlined
from schedlab_solvers.shared.rng import Stream, below

Choices = NDArray[np.int8]  # small, to stay in the cache

_SLOTS_PER_MACHINE, _MOST_SLOTS = 16, 256
# A machine's chance falls by a factor e with each tolerance by which it is slower than the job's fastest.
_TOLERANCE_IN_TIMES, _TOLERANCE_IN_SETUPS = 0.6, 0.2


def machine_choices(instance: ParallelInstance) -> Choices:
    """[job, slot]: machines that can do the job, each in a share of the slots that follows its speed."""
    fastest = instance.processing.min(axis=0)
    tolerance = _TOLERANCE_IN_TIMES * fastest.mean() + _TOLERANCE_IN_SETUPS * mean_setup(instance) + 1
    appeal = np.exp((fastest - instance.processing) / tolerance)
    chance = appeal / appeal.sum(axis=0)
    # Each machine that can do the job has one slot, so that every plan can be reached.
    slots = min(_SLOTS_PER_MACHINE * instance.machines, _MOST_SLOTS)
    counts = np.diff(np.round(chance.cumsum(axis=0) * (slots - instance.eligible.sum(axis=0))), axis=0, prepend=0)
    counts = counts.astype(np.int64) + instance.eligible
    machines = np.tile(np.arange(instance.machines, dtype=np.int8), instance.n)
    return np.repeat(machines, counts.T.ravel()).reshape(instance.n, slots)


@inlined
def draw_machine(choices: Choices, job: int, stream: Stream) -> int:
    return int(np.int64(choices[job, below(stream, choices.shape[1])]))


def usual_waste(instance: ParallelInstance) -> float:
    """About how much work a careless place adds to a job, by its setup and by a slower machine."""
    slower = instance.processing - instance.processing.min(axis=0)
    return mean_setup(instance) + float(slower[instance.eligible].mean()) + 1
