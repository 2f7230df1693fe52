"""The network of a tardiness instance: every (job, end) that some sequence without idle time can reach.

Without setups, an arc i → j is left out if doing j first would cost less, or as much with j due earlier (Sourd 2009).
Of the optimal sequences, the first in the order of due dates uses no such arc.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import item
from schedlab_solvers.tardiness.exact.grid import BYTES_PER_ARC, BYTES_PER_NODE, MOST_ARCS, Grid, cost_at
from schedlab_solvers.time_network.network import Indices, Network, new_nodes

Cells = NDArray[np.bool_]  # by time and job


class _Layout(NamedTuple):
    successors: Indices  # for each job, by rising setup
    allowed: Cells
    node_at: Indices  # by time and job; 0 where there is none, but for the start


def affordable_cells(grid: Grid, most_cost: float) -> Cells:
    """Where a job alone costs no more than this."""
    weight, due = grid.jobs["weight"], grid.jobs["due"]
    latest = np.where(weight > 0, due + most_cost / np.maximum(weight, 1), np.inf) / grid.step + grid.drift
    cells: Cells = np.arange(grid.horizon + 1)[:, None] <= latest + 1
    return cells


def build_network(grid: Grid, allowed: Cells, memory: float, clock: Clock) -> Network | None:
    """The network on the allowed cells. None if the clock ran out, or if it would take more than `memory` bytes."""
    least_steps = np.append(grid.steps.min(axis=0), 0)
    successors = np.argsort(grid.steps - least_steps[:-1], axis=1, kind="stable").astype(np.int32)
    layout = _Layout(successors, allowed, np.zeros(allowed.shape, np.int32))
    count, arcs = _number_nodes(grid, layout, memory, clock)
    if not count:
        return None
    network = Network(new_nodes(count), np.empty(arcs, np.int32))
    _connect(grid, layout, least_steps, network, clock)
    return network if clock.remaining else None


@kernel
def _number_nodes(grid: Grid, layout: _Layout, memory: float, clock: Clock) -> tuple[int, int]:
    """Returns the numbers of nodes and arcs, or zeros."""
    n, nodes, arcs = len(grid.jobs) - 1, 0, 0
    layout.node_at[0, n] = 1
    for time in range(grid.horizon + 1):
        if expired(clock) or arcs >= MOST_ARCS - n * n or nodes * BYTES_PER_NODE + arcs * BYTES_PER_ARC > memory:
            return 0, 0
        for job in range(n + 1):
            if not layout.node_at[time, job]:
                continue
            layout.node_at[time, job] = nodes
            nodes += 1
            for successor in range(n):
                end = time + grid.steps[job, successor]
                if _has_arc(grid, layout, job, successor, end):
                    layout.node_at[np.uint64(end), successor] = 1
                    arcs += 1
    return nodes, arcs


@kernel
def _connect(grid: Grid, layout: _Layout, least_steps: Ints, network: Network, clock: Clock) -> None:
    n, arcs = len(grid.jobs) - 1, 0
    for time in range(grid.horizon + 1):
        if expired(clock):
            return
        for job in range(n + 1):
            if not layout.node_at[time, job] and (time > 0 or job < n):
                continue
            node = network.nodes[layout.node_at[time, job]]
            node.job, node.time, node.start = job, time, time - least_steps[job]
            node.first_arc, node.revenue = arcs, -cost_at(grid, job, time)
            for successor in layout.successors[job]:
                end = time + grid.steps[job, np.uint64(successor)]
                if _has_arc(grid, layout, job, successor, end):
                    network.heads[np.uint64(arcs)] = layout.node_at[np.uint64(end), np.uint64(successor)]
                    arcs += 1
    network.nodes[-1].first_arc = arcs


@inlined
def _has_arc(grid: Grid, layout: _Layout, job: int, successor: int, end: int) -> bool:
    if end > grid.horizon or successor == job or not layout.allowed[np.uint64(end), np.uint64(successor)]:
        return False
    if grid.has_setups or not grid.is_exact or job == len(grid.jobs) - 1:
        return True
    first, second, both_end = item(grid.jobs, job), item(grid.jobs, successor), end * grid.step
    # What each job pays for going second.
    first_pays = first.weight * min(second.shortest, max(0, both_end - first.due))
    second_pays = second.weight * min(first.shortest, max(0, both_end - second.due))
    return bool(second_pays < first_pays or (second_pays == first_pays and first.rank < second.rank))
