"""A network as a label pass reads it: with its arcs by head, its solved paths, and the orders that have expired."""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Floats, Ints
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.shared.records import Records
from schedlab_solvers.time_network.job_sets import expired_by_time
from schedlab_solvers.time_network.network import Indices, Network
from schedlab_solvers.time_network.paths import Paths

_NODES_PER_CLOCK_READING = 256


class LabelNetwork(NamedTuple):
    nodes: Records
    ahead: Records  # as in `Paths`
    multipliers: Floats
    first_tail: Ints  # by node, into `tails`
    tails: Indices
    expired: Ints  # by time, the bit set of orders with no later node


def for_labels(network: Network, paths: Paths, multipliers: Floats, clock: Clock) -> LabelNetwork | None:
    """None if the clock ran out."""
    nodes, n = network.nodes[:-1], len(multipliers) - 1
    first_tail, tails = np.zeros(len(nodes) + 2, np.int64), np.empty_like(network.heads)
    _reverse_arcs(network, first_tail, tails, clock)
    if not clock.remaining:
        return None
    return LabelNetwork(network.nodes, paths.ahead, multipliers, first_tail, tails, expired_by_time(network, n))


@kernel
def _reverse_arcs(network: Network, first_tail: Ints, tails: Indices, clock: Clock) -> None:
    """A counting sort of the arcs by head."""
    for head in network.heads:
        first_tail[head + 2] += 1
    for node in range(2, len(first_tail)):
        first_tail[node] += first_tail[node - 1]
    for tail in range(len(network.nodes) - 1):
        if tail % _NODES_PER_CLOCK_READING == 0 and expired(clock):
            return
        for head in network.heads[network.nodes[tail].first_arc : network.nodes[tail + 1].first_arc]:
            tails[first_tail[head + 1]] = tail
            first_tail[head + 1] += 1
