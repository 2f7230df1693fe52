"""Longest paths in the network when each visit to an order pays its multiplier, and arc fixing by them.

A path may repeat an order, but not as i → j → i. To rule that out, each node keeps its best value, the order
next to it on that path, and the best value through any other order.
"""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Floats, Ints
from schedlab_solvers.acceptance.exact.network import Indices, Network, new_nodes
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import Records, item, prefetch, records

_STOP = -1


class Paths(NamedTuple):
    """The best ways on from each node, the node's own reduced revenue included."""

    ahead: Records  # best, second, via, start
    ceiling: Floats  # by time: the best value of a node that starts then or later
    path: Ints


def _values(count: int) -> Records:
    return records(count, best=-np.inf, second=-np.inf, via=np.int32(_STOP), start=np.int32(0))


def new_paths(network: Network) -> Paths:
    times = int(network.nodes["time"].max()) + 2
    ahead = _values(len(network.nodes) - 1)
    ahead["start"] = network.nodes["start"][:-1]
    return Paths(ahead, np.empty(times), np.empty(times, np.int64))


@inlined
def avoiding(values: Records, node: int, order: int) -> float:
    """The node's best value on a path whose adjacent order is not `order`."""
    record = item(values, node)
    best, second = record.best, record.second
    value: float = second if record.via == order else best
    return value


@kernel
def solve_backwards(network: Network, paths: Paths, multipliers: Floats, clock: Clock) -> int:
    """Fill `paths.ahead`. Returns the number of arcs looked at, or −1 if the clock ran out."""
    nodes, ahead, ceiling = network.nodes, paths.ahead, paths.ceiling
    for time in range(len(ceiling)):
        ceiling[time] = -np.inf
    settled, looked_at = len(ceiling) - 1, 0
    for index in range(len(ahead) - 1, -1, -1):
        if index & 1023 == 1023 and expired(clock):
            return -1
        node = item(nodes, index)
        # Most of a node's arcs are never read, so the hardware cannot guess where the next reads fall.
        prefetch(network.heads, item(nodes, max(0, index - 8)).first_arc)
        prefetch(network.heads, item(nodes, max(0, index - 8)).first_arc + 16)
        while settled > node.time:
            settled -= 1
            ceiling[settled] = max(ceiling[settled], ceiling[settled + 1])
        order, best, second, chosen = node.order, 0.0, 0.0, -1
        arc, stop = np.int64(node.first_arc), np.int64(item(nodes, index + 1).first_arc)
        while arc < stop:
            head = item(network.heads, arc)
            if item(ceiling, item(ahead, head).start) <= second:
                break
            value = avoiding(ahead, head, order)
            chosen = head if value > best else chosen
            lower = value if value < best else best
            second, best = lower if lower > second else second, value if value > best else best
            arc += 1
        looked_at += arc - node.first_arc + 12
        own, record = node.revenue - item(multipliers, order), item(ahead, index)
        record.best, record.second = own + best, own + second
        record.via = item(nodes, chosen).order if chosen >= 0 else _STOP
        if index:
            ceiling[np.uint64(node.start)] = max(item(ceiling, node.start), own + best)
    return looked_at


@kernel
def trace_best_path(network: Network, paths: Paths) -> int:
    """Put the nodes of the best path into `paths.path`; returns how many."""
    index, previous, length = 0, _STOP, 0
    while True:
        order, best, chosen = network.nodes[index].order, 0.0, 0
        for head in network.heads[network.nodes[index].first_arc : network.nodes[index + 1].first_arc]:
            if network.nodes[head].order != previous and avoiding(paths.ahead, head, order) > best:
                best, chosen = avoiding(paths.ahead, head, order), head
        if not chosen:
            return length
        paths.path[length] = chosen
        index, previous, length = chosen, order, length + 1


def fix_arcs(network: Network, paths: Paths, multipliers: Floats, needed: float, clock: Clock) -> Network:
    """The network of the arcs on paths worth at least `needed`. `paths` must be solved for these multipliers."""
    behind = _values(len(paths.ahead))
    return _filtered(network, paths.ahead, behind, multipliers, needed, clock)


def restrict(network: Network, windows: Ints, clock: Clock) -> Network:
    """The network in which order i ends from step windows[0, i] to windows[1, i]."""
    order, time = network.nodes["order"][:-1], network.nodes["time"][:-1]
    ahead = _values(len(order))
    ahead["best"] = ahead["second"] = np.where((windows[0, order] <= time) & (time <= windows[1, order]), 0, -np.inf)
    return _filtered(network, ahead, _values(len(order)), np.zeros(windows.shape[1]), -1.0, clock)


def _filtered(
    network: Network, ahead: Records, behind: Records, multipliers: Floats, needed: float, clock: Clock
) -> Network:
    kept = Network(new_nodes(len(ahead)), np.empty_like(network.heads))
    nodes, arcs = _sweep_forwards(network, ahead, behind, multipliers, needed, kept, clock)
    return network if nodes < 0 else Network(kept.nodes[: nodes + 1], kept.heads[:arcs])


@kernel
def _sweep_forwards(
    network: Network, ahead: Records, behind: Records, multipliers: Floats, needed: float, kept: Network, clock: Clock
) -> tuple[int, int]:
    """`behind` holds the best values before each node; its `start` takes the node's new index."""
    nodes = arcs = 0
    behind[0].best = behind[0].second = 0.0
    for index in range(len(ahead)):
        if index & 255 == 255 and expired(clock):
            return -1, -1
        if item(behind, index).best == -np.inf:
            continue
        node, copy = item(network.nodes, index), item(kept.nodes, nodes)
        copy.order, copy.time, copy.start, copy.revenue = node.order, node.time, node.start, node.revenue
        copy.first_arc, item(behind, index).start = arcs, nodes
        nodes += 1
        order, own = node.order, node.revenue - item(multipliers, node.order)
        for arc in range(node.first_arc, item(network.nodes, index + 1).first_arc):
            head = item(network.heads, arc)
            value = own + avoiding(behind, index, item(network.nodes, head).order)
            if value + avoiding(ahead, head, order) < needed:
                continue
            kept.heads[np.uint64(arcs)] = head
            arcs += 1
            _improve(behind, head, order, value)
    kept.nodes[nodes].first_arc = arcs
    _renumber(kept.heads[:arcs], behind)
    return nodes, arcs


@inlined
def _improve(behind: Records, node: int, order: int, value: float) -> None:
    record = item(behind, node)
    if value > record.best:
        if record.via != order:
            record.second = record.best
        record.best, record.via = value, order
    elif value > record.second and record.via != order:
        record.second = value


@inlined
def _renumber(heads: Indices, behind: Records) -> None:
    for arc in range(len(heads)):
        heads[arc] = item(behind, heads[arc]).start
