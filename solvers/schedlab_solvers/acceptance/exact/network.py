"""The time-expanded network: a node is an order with a completion time, and a schedule is a path.

Time advances in steps. When a step is longer than one tick, durations are rounded down and each node earns
what its earliest real time would, so the network is a relaxation and its bounds stay valid.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.acceptance.common.orders import Orders, loss, shortest_durations
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import allocating_kernel, kernel
from schedlab_solvers.shared.records import Records, item, records

Indices = NDArray[np.int32]
_FINEST_STEPS = 2000  # or 30 an order, if that is more
_FEWEST_STEPS_PER_ORDER = 3  # any coarser, and the bound is no better than a knapsack's
_BYTES_PER_ARC = 24  # the root's and a branch's network, each also reversed, while the next is made
_BYTES_PER_CELL = 200


class Network(NamedTuple):
    """Nodes are sorted by time. Node 0 is the start, and a last record closes the list of arcs."""

    nodes: Records  # order, time, start (of processing, at the latest), first_arc, revenue
    heads: Indices  # the arcs of each node, sorted by their heads' start


class Grid(NamedTuple):
    step: int
    release: Ints
    last: Ints  # the last step at which each order may end
    drift: int  # the steps by which a path can run ahead of real time: each arc takes at least one
    arcs: float  # an upper estimate
    memory: float
    is_exact: bool  # nothing was rounded


def new_nodes(count: int) -> Records:
    zero = np.int32(0)
    return records(count + 1, order=zero, time=zero, start=zero, first_arc=zero, revenue=0.0)


def choose_grid(orders: Orders, memory: float) -> Grid | None:
    """The finest useful grid whose network fits in `memory` bytes."""
    n = len(orders.of) - 1
    busiest = int(orders.of["release"].max() + orders.duration.max(axis=0).sum())
    horizon = max(1, min(busiest, int(orders.of["deadline"][:n].max())))
    common = int(np.gcd(np.gcd.reduce(orders.duration, axis=None), np.gcd.reduce(orders.of["release"]))) or 1
    step = common * -(-horizon // (common * max(_FINEST_STEPS, 30 * n)))
    while step == common or horizon // step >= _FEWEST_STEPS_PER_ORDER * n:
        grid = _grid(orders, step, horizon, common)
        if grid.arcs < 2**31 and grid.memory <= memory:
            return grid
        step *= 2
    return None


def _grid(orders: Orders, step: int, horizon: int, common: int) -> Grid:
    shortest = np.append(shortest_durations(orders), 0)
    drift = int((shortest[:-1] < step).sum())
    release = orders.of["release"] // step
    last = np.minimum(orders.of["deadline"], horizon) // step + drift
    last[-1] = 0
    first = release + shortest // step
    arcs = sum(
        np.maximum(0, np.minimum(last[:-1] - shortest[:-1] // step, stop) - start + 1).sum(dtype=float)
        for start, stop in zip(first, last, strict=True)
    )
    memory = arcs * _BYTES_PER_ARC + (horizon // step + drift) * len(last) * _BYTES_PER_CELL
    return Grid(step, release, last, drift, float(arcs), float(memory), step == common and not drift)


def build_network(orders: Orders, grid: Grid, clock: Clock) -> Network | None:
    """None if the clock ran out."""
    steps = np.maximum(1, orders.duration // grid.step)
    node_at = np.zeros((int(grid.last.max()) + 1, len(orders.of)), np.int32)
    arcs = _mark_reachable(grid, steps, node_at, clock)
    if not clock.remaining:
        return None
    time, order = np.nonzero(node_at)
    node_at[time, order] = np.arange(len(time))
    nodes = new_nodes(len(time))
    nodes["order"][:-1], nodes["time"][:-1] = order, time
    nodes["start"][:-1] = time - steps.diagonal()[order]
    network = Network(nodes, np.empty(arcs, np.int32))
    _connect(orders, grid, steps, node_at, network, clock)
    return network if clock.remaining else None


@kernel
def _mark_reachable(grid: Grid, steps: Ints, node_at: Indices, clock: Clock) -> int:
    n, arcs = len(steps) - 1, 0
    node_at[0, n] = 1
    for time in range(len(node_at)):
        if expired(clock):
            break
        for order in range(n + 1):
            for successor in range(n if node_at[time, order] else 0):
                end = max(time, item(grid.release, successor)) + steps[order, successor]
                if end <= item(grid.last, successor) and successor != order:
                    node_at[np.uint64(end), successor] = 1
                    arcs += 1
    return arcs


@allocating_kernel
def _connect(orders: Orders, grid: Grid, steps: Ints, node_at: Indices, network: Network, clock: Clock) -> None:
    n, arcs = len(steps) - 1, 0
    # An order's successors keep nearly the same ranking from one step to the next, so insertion sort is linear.
    ranked = np.empty((n + 1, n), np.int32)
    for order in range(n + 1):
        for successor in range(n):
            ranked[order, successor] = successor
    starts = np.empty(n, np.int64)
    for index in range(len(network.nodes) - 1):
        if index % 64 == 0 and expired(clock):
            return
        node = network.nodes[index]
        record = orders.of[node.order]
        node.first_arc, node.revenue = (arcs, record.revenue - loss(record, (node.time - grid.drift) * grid.step))
        for rank in range(n):
            successor = ranked[node.order, rank]
            start = max(node.time, grid.release[successor]) + steps[node.order, successor] - steps[successor, successor]
            while rank and starts[rank - 1] > start:
                starts[rank], ranked[node.order, rank] = starts[rank - 1], ranked[node.order, rank - 1]
                rank -= 1
            starts[rank], ranked[node.order, rank] = start, successor
        for rank in range(n):
            successor = ranked[node.order, rank]
            end = starts[rank] + steps[successor, successor]
            if end <= grid.last[successor] and successor != node.order:
                network.heads[arcs] = node_at[end, successor]
                arcs += 1
    network.nodes[-1].first_arc = arcs
