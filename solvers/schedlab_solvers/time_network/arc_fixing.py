"""Smaller networks: without the arcs that no good path uses, or without the nodes outside some time windows.

The best path through an arc is the best way to its tail plus the best way on from its head. If that falls short
of the value needed, so does every schedule that uses the arc (Ibaraki and Nakamura 1994).
"""

import numpy as np

from schedlab_instances.model.schedule import Floats
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import Records, item
from schedlab_solvers.time_network.network import Indices, Network, Windows, new_nodes
from schedlab_solvers.time_network.paths import OUT_OF_TIME, Paths, avoiding, new_values, note_way

_NODES_PER_CLOCK_READING = 256


def fix_arcs(network: Network, paths: Paths, multipliers: Floats, needed: float, clock: Clock) -> Network:
    """The network of the arcs on paths worth at least `needed`. `paths` must be solved for these multipliers."""
    return _filtered(network, paths.ahead, multipliers, needed, clock)


def restrict(network: Network, windows: Windows, clock: Clock) -> Network:
    """The part of the network within the windows."""
    job, time = network.nodes["job"][:-1], network.nodes["time"][:-1]
    inside = (windows.first[job] <= time) & (time <= windows.last[job])
    ahead = new_values(len(job))
    ahead["best"] = ahead["second"] = np.where(inside, 0, -np.inf)
    return _filtered(network, ahead, np.zeros(len(windows.first)), np.finfo(float).min, clock)


def _filtered(network: Network, ahead: Records, multipliers: Floats, needed: float, clock: Clock) -> Network:
    """The whole network if the clock runs out."""
    kept = Network(new_nodes(len(ahead)), np.empty_like(network.heads))
    nodes, arcs = _sweep_forwards(network, ahead, new_values(len(ahead)), multipliers, float(needed), kept, clock)
    return network if nodes == OUT_OF_TIME else Network(kept.nodes[: nodes + 1], kept.heads[:arcs])


@kernel
def _sweep_forwards(
    network: Network, ahead: Records, behind: Records, multipliers: Floats, needed: float, kept: Network, clock: Clock
) -> tuple[int, int]:
    """Fill `kept`, and return its numbers of nodes and arcs.

    `behind` takes the best values before each node, and in its field `start` the node's index in `kept`.
    """
    nodes = arcs = 0
    behind[0].best = behind[0].second = 0.0
    for index in range(len(ahead)):
        if (index + 1) & (_NODES_PER_CLOCK_READING - 1) == 0 and expired(clock):
            return OUT_OF_TIME, 0
        if item(behind, index).best == -np.inf:
            continue  # no arc into this node was kept
        node, copy = item(network.nodes, index), item(kept.nodes, nodes)
        copy.job, copy.time, copy.start, copy.revenue = node.job, node.time, node.start, node.revenue
        copy.first_arc = arcs
        item(behind, index).start = nodes
        nodes += 1
        job, own = node.job, node.revenue - item(multipliers, node.job)
        for arc in range(node.first_arc, item(network.nodes, index + 1).first_arc):
            head = item(network.heads, arc)
            value = own + avoiding(behind, index, item(network.nodes, head).job)
            if value + avoiding(ahead, head, job) < needed:
                continue
            kept.heads[np.uint64(arcs)] = head
            arcs += 1
            note_way(behind, head, job, value)
    kept.nodes[nodes].first_arc = arcs
    _renumber(kept.heads[:arcs], behind)
    return nodes, arcs


@inlined
def _renumber(heads: Indices, behind: Records) -> None:
    for arc in range(len(heads)):
        heads[arc] = item(behind, heads[arc]).start
