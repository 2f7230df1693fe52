"""Stronger networks, in which a job cannot be done twice within a stretch of time.

The stretch gets a second copy, for the paths that have done the job. Every schedule is still a path. This is the step
of Ibaraki and Nakamura's successive sublimation, but confined to where it is cheap. A bound is mostly too high because
of a few cycles near the two ends of the horizon, where few jobs are available and the network is narrow.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.shared.records import Records, item
from schedlab_solvers.time_network.network import Indices, Network, new_nodes
from schedlab_solvers.time_network.paths import OUT_OF_TIME

_STRETCHES = 8  # at a time
# Stretches that overlap multiply their copies, as on a short horizon, and then cost far more than they gain.
_GROWTH, _FREE_ARCS = 1.2, 10_000  # of the network, at a time
_CANDIDATES = 500
_MARGIN = 0.5  # on both sides of a cycle, as a share of its length; without it, the cycle would only shift
_LEAST_ARCS = 100  # what any stretch is taken to cost
_BYTES_PER_ARC = 60  # with its share of the nodes, which are many in such a network, and of their values
_EFFORT_PER_ARC = 2
_STATES_PER_CLOCK_READING = 1024


class Stretch(NamedTuple):
    job: int
    first: int  # the times at which the job ends, both included
    last: int


def without_cycles(network: Network, paths: Collection[Records], memory: float, clock: Clock) -> tuple[Network, int]:
    """Forbid some cycles of these paths, while the network fits in `memory` bytes. The effort is 0 if none was."""
    most_arcs = min(memory / _BYTES_PER_ARC, _GROWTH * len(network.heads) + _FREE_ARCS)
    if not paths or len(network.heads) > most_arcs:
        return network, 0
    effort = 0
    for stretch in _worthiest(network, paths):
        arcs = len(network.heads) + _arcs_within(network, stretch.first, stretch.last)
        if arcs <= most_arcs and clock.remaining:
            network = forbid_repeat(network, stretch, clock)
            effort += _EFFORT_PER_ARC * len(network.heads)
    return network, effort


def forbid_repeat(network: Network, stretch: Stretch, clock: Clock) -> Network:
    """The same network if the clock runs out."""
    states = 2 * (len(network.nodes) - 1)
    stronger = Network(new_nodes(states), np.empty(2 * len(network.heads), np.int32))
    nodes, arcs = _copy_stretch(network, stretch, np.zeros(states, np.int32), stronger, clock)
    return network if nodes == OUT_OF_TIME else Network(stronger.nodes[: nodes + 1], stronger.heads[:arcs])


def _worthiest(network: Network, paths: Collection[Records]) -> list[Stretch]:
    """Greedily, the stretches that hold the most cycles for the arcs that they add."""
    cycles, counts = np.unique(np.hstack([_cycles(path) for path in paths]), axis=1, return_counts=True)
    margin = (_MARGIN * (cycles[2] - cycles[1])).astype(int)
    stretches = np.array([cycles[0], cycles[1] - margin, cycles[2] + margin])
    costs = _LEAST_ARCS + _arcs_within(network, stretches[1], stretches[2])
    kept = np.argsort(costs / counts, kind="stable")[:_CANDIDATES]
    (job, first, last), stretches, counts, costs = cycles[:, kept], stretches[:, kept].T, counts[kept], costs[kept]
    holds = (stretches[:, [0]] == job) & (stretches[:, [1]] <= first) & (last <= stretches[:, [2]])
    chosen: list[Stretch] = []
    while len(chosen) < _STRETCHES and counts.any():
        best = (holds @ counts / costs).argmax()
        chosen.append(Stretch(*stretches[best].tolist()))
        counts[holds[best]] = 0
    return chosen


def _cycles(path: Records) -> Ints:
    """Three rows: a job, a time at which it ends, and the next such time."""
    by_job = path[np.argsort(path["job"], kind="stable")]
    job, time = by_job["job"], by_job["time"]
    return np.array([job[1:], time[:-1], time[1:]], np.int64)[:, job[1:] == job[:-1]]


def _arcs_within(network: Network, first: Ints | int, last: Ints | int) -> Ints:
    times, first_arc = network.nodes["time"][:-1], network.nodes["first_arc"]
    arcs: Ints = first_arc[np.searchsorted(times, last)] - first_arc[np.searchsorted(times, first)]
    return arcs


@kernel
def _copy_stretch(
    network: Network, stretch: Stretch, number: Indices, stronger: Network, clock: Clock
) -> tuple[int, int]:
    """Fill `stronger`, and return its numbers of nodes and arcs.

    A state is twice a node's index, plus 1 if the job is done. `number` marks the states that a path reaches, and
    then takes their indices in `stronger`.
    """
    nodes = arcs = 0
    for state in range(len(number)):
        if (state + 1) & (_STATES_PER_CLOCK_READING - 1) == 0 and expired(clock):
            return OUT_OF_TIME, 0
        if state and not number[state]:
            continue
        node, copy, is_done = item(network.nodes, state >> 1), item(stronger.nodes, nodes), state & 1
        copy.job, copy.time, copy.start, copy.revenue = node.job, node.time, node.start, node.revenue
        copy.first_arc, number[state] = arcs, nodes
        nodes += 1
        for arc in range(node.first_arc, item(network.nodes, (state >> 1) + 1).first_arc):
            index = item(network.heads, arc)
            head = item(network.nodes, index)
            does_it = head.job == stretch.job and stretch.first <= head.time <= stretch.last
            if is_done and does_it:
                continue
            following = 2 * index + ((is_done or does_it) and head.time < stretch.last)
            number[np.uint64(following)], stronger.heads[np.uint64(arcs)] = 1, following
            arcs += 1
    stronger.nodes[nodes].first_arc = arcs
    for arc in range(arcs):
        stronger.heads[arc] = item(number, stronger.heads[arc])
    return nodes, arcs
