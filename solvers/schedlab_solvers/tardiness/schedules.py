"""From a sequence to its completion times, its cost and its schedule."""

import numpy as np

from schedlab_instances.model.schedule import Ints, Schedule
from schedlab_instances.problems.tardiness.instance import TardinessInstance


def completion_times(instance: TardinessInstance, sequence: Ints) -> Ints:
    """By position."""
    setups = np.append(instance.initial_setup[sequence[0]], instance.setup[sequence[:-1], sequence[1:]])
    return np.cumsum(setups + instance.processing[sequence])


def weighted_tardiness(instance: TardinessInstance, sequence: Ints) -> float:
    lateness = completion_times(instance, sequence) - instance.due[sequence]
    return float(instance.weight[sequence] @ np.maximum(lateness, 0))


def to_schedule(instance: TardinessInstance, sequence: Ints) -> Schedule:
    return Schedule.on_one_machine(sequence, completion_times(instance, sequence), instance.processing)
