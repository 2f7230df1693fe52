"""What a label pass needs to know of a network whose paths are solved."""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Floats, Ints
from schedlab_solvers.acceptance.exact.network import Indices, Network
from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.shared.records import Records
from schedlab_solvers.time_network.paths import Paths


class Guide(NamedTuple):
    nodes: Records
    ahead: Records
    multipliers: Floats
    first_tail: Ints  # the arcs by head
    tails: Indices
    expired: Ints  # by time, the bit set of orders with no later node


def new_guide(network: Network, paths: Paths, multipliers: Floats) -> Guide:
    nodes, n = network.nodes[:-1], len(multipliers) - 1
    first_tail, tails = np.zeros(len(nodes) + 2, np.int64), np.empty_like(network.heads)
    _reverse_arcs(network, first_tail, tails)
    last = np.zeros(n + 1, np.int32)
    np.maximum.at(last, nodes["order"], nodes["time"])
    gone = np.zeros((last.max() + 1, 64 * (n // 64 + 1)), bool)
    gone[:, :n] = last[:n] <= np.arange(len(gone))[:, None]
    sets = np.packbits(gone, axis=1, bitorder="little").view("<i8")
    return Guide(network.nodes, paths.ahead, multipliers, first_tail, tails, sets)


@kernel
def _reverse_arcs(network: Network, first_tail: Ints, tails: Indices) -> None:
    for head in network.heads:
        first_tail[head + 2] += 1
    for node in range(2, len(first_tail)):
        first_tail[node] += first_tail[node - 1]
    for tail in range(len(network.nodes) - 1):
        for head in network.heads[network.nodes[tail].first_arc : network.nodes[tail + 1].first_arc]:
            tails[first_tail[head + 1]] = tail
            first_tail[head + 1] += 1
