"""From sequences of orders to completion times. `lanes` holds one sequence per machine."""

import numpy as np

from schedlab_instances.model.schedule import Ints, Schedule
from schedlab_instances.problems.orders.instance import OrdersInstance
from schedlab_solvers.shared.clock import Clock
from schedlab_solvers.shared.incumbent import Incumbent, cost_outcome, new_incumbent, offer
from schedlab_solvers.solver import Outcome


def new_best(instance: OrdersInstance, clock: Clock) -> Incumbent:
    """Its sequence is the lanes, one after another."""
    return new_incumbent(instance.machines * instance.n, clock)


def offer_lanes(best: Incumbent, instance: OrdersInstance, sequences: Ints) -> None:
    """`sequences` holds one lane for all machines, or one each."""
    lanes = np.broadcast_to(sequences, instance.processing.shape)
    completion = np.zeros(instance.n, np.int64)
    np.maximum.at(completion, lanes.ravel(), lane_ends(instance, lanes).ravel())
    offer(best, lanes.flatten(), float(np.maximum(completion - instance.due, 0).sum()))


def outcome(instance: OrdersInstance, best: Incumbent, bound: float | None = None, **counters: float) -> Outcome:
    lanes = best.sequence.reshape(instance.processing.shape)
    ends = lane_ends(instance, lanes)
    starts = ends - np.take_along_axis(instance.processing, lanes, axis=1)
    machines = np.repeat(np.arange(instance.machines), instance.n)
    return cost_outcome(Schedule(lanes.ravel(), machines, starts.ravel(), ends.ravel()), best, bound, **counters)


def one_sequence_suffices(instance: OrdersInstance) -> bool:
    """Without setups, some optimal schedule uses the same sequence on all machines (Lee 2013)."""
    return instance.machines == 1 or not instance.setup.any()


def lane_ends(instance: OrdersInstance, lanes: Ints) -> Ints:
    """By machine and position."""
    machine = np.arange(instance.machines)[:, None]
    durations = instance.processing[machine, lanes]
    durations[:, 1:] += instance.setup[machine, lanes[:, :-1], lanes[:, 1:]]
    ends: Ints = durations.cumsum(axis=1)
    return ends
