"""The network of an acceptance instance: every (order, end) that some sequence can reach on the grid."""

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.acceptance.common.orders import Orders, loss
from schedlab_solvers.acceptance.exact.grid import Grid
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import allocating_kernel, inlined, kernel
from schedlab_solvers.shared.records import item
from schedlab_solvers.time_network.network import Indices, Network, new_nodes

_NODES_PER_CLOCK_READING = 16


def build_network(orders: Orders, grid: Grid, clock: Clock) -> Network | None:
    """None if the clock ran out."""
    steps = np.maximum(1, orders.duration // grid.step)
    node_at = np.zeros((int(grid.last.max()) + 1, len(orders.of)), np.int32)  # by time and order
    arcs = _mark_reachable(grid, steps, node_at, clock)
    if not clock.remaining:
        return None
    time, order = np.nonzero(node_at)
    node_at[time, order] = np.arange(len(time))
    nodes = new_nodes(len(time))
    nodes["job"][:-1], nodes["time"][:-1] = order, time
    nodes["start"][:-1] = time - steps.diagonal()[order]
    network = Network(nodes, np.empty(arcs, np.int32))
    _connect(orders, grid, steps, node_at, network, clock)
    return network if clock.remaining else None


@kernel
def _mark_reachable(grid: Grid, steps: Ints, node_at: Indices, clock: Clock) -> int:
    """Returns the number of arcs."""
    n, arcs = len(steps) - 1, 0
    node_at[0, n] = 1
    for time in range(len(node_at)):
        if expired(clock):
            break
        for order in range(n + 1):
            if not node_at[time, order]:
                continue
            for successor in range(n):
                end = max(time, item(grid.release, successor)) + steps[order, successor]
                if end <= item(grid.last, successor) and successor != order:
                    node_at[np.uint64(end), successor] = 1
                    arcs += 1
    return arcs


@allocating_kernel
def _connect(orders: Orders, grid: Grid, steps: Ints, node_at: Indices, network: Network, clock: Clock) -> None:
    """Give each node its revenue and its arcs."""
    n, arcs = len(steps) - 1, 0
    rankings = np.empty((n + 1, n), np.int32)
    for order in range(n + 1):
        for successor in range(n):
            rankings[order, successor] = successor
    starts = np.empty(n, np.int64)
    for index in range(len(network.nodes) - 1):
        if index % _NODES_PER_CLOCK_READING == 0 and expired(clock):
            return
        node = network.nodes[index]
        record, ranking = orders.of[node.job], rankings[node.job]
        node.first_arc = arcs
        node.revenue = record.revenue - loss(record, (node.time - grid.drift) * grid.step)
        _rank_by_start(grid, steps, node.job, node.time, ranking, starts)
        for rank in range(n):
            successor = ranking[rank]
            end = starts[rank] + steps[successor, successor]
            if end <= grid.last[successor] and successor != node.job:
                network.heads[arcs] = node_at[end, successor]
                arcs += 1
    network.nodes[-1].first_arc = arcs


@inlined
def _rank_by_start(grid: Grid, steps: Ints, order: int, time: int, ranking: Indices, starts: Ints) -> None:
    """An order's successors keep nearly the same ranking from one step to the next, so insertion sort is linear."""
    for filled in range(len(ranking)):
        successor, rank = ranking[filled], filled
        start = max(time, grid.release[successor]) + steps[order, successor] - steps[successor, successor]
        while rank and starts[rank - 1] > start:
            starts[rank], ranking[rank] = starts[rank - 1], ranking[rank - 1]
            rank -= 1
        starts[rank], ranking[rank] = start, successor
