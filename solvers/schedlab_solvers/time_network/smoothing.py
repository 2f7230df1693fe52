"""Values of the ways on that count how many good ways there are, to guide a beam of labels.

Where time windows are wide, a huge number of relaxed paths tie for the best, so the best way on cannot tell a label
that will find no cheap end from one that will. Here each path has the weight exp(value / temperature), and a node's
value is the logarithm of the weight of all its ways on. Sinkhorn's scaling then finds the multipliers at which each
job is visited once on average, so a job with few cheap neighbours is taken while it still has one.
"""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schedlab_instances.model.schedule import Floats
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.shared.records import item
from schedlab_solvers.time_network.network import Indices, Network
from schedlab_solvers.time_network.paths import Paths, new_paths

_STEPS, _DAMPING, _MOMENTUM = 30, 0.5, 0.6
_LARGEST_ERROR = 2.0  # in the logarithm of a job's visits, that one step corrects
_NEGLIGIBLE = 8.0  # a way this many temperatures below a node's best is left out
_LEAST_FLOW = 1e-8
_EFFORT_PER_ARC = 6  # an exponential, in arcs of the plain relaxation
_NODES_PER_CLOCK_READING = 1024


class _Flow(NamedTuple):
    stop: Indices  # by node, where its arcs that matter end
    through: Floats  # by node, the share of the weight that passes it
    visits: Floats  # by job


def smooth(
    network: Network, multipliers: Floats, is_required: NDArray[np.bool_], temperature: float, clock: Clock
) -> Generator[int, None, tuple[Paths, Floats]]:
    """Yields the effort of each step, and returns the values with their multipliers. Both are void if time ran out."""
    paths, change = new_paths(network), np.zeros(len(multipliers))
    flow = _Flow(np.zeros(len(paths.ahead), np.int32), np.zeros(len(paths.ahead)), np.zeros(len(multipliers)))
    for _ in range(_STEPS):
        multipliers = np.maximum(multipliers + change, np.where(is_required, -np.inf, 0))
        yield _EFFORT_PER_ARC * _weigh_backwards(network, paths, multipliers, temperature, flow.stop, clock)
        if not clock.remaining:
            break
        flow.through[:] = flow.visits[:] = 0
        _flow_forwards(network, paths, multipliers, temperature, flow, clock)
        error = np.minimum(np.log(np.maximum(flow.visits, math.exp(-_LARGEST_ERROR))), _LARGEST_ERROR)
        change = _MOMENTUM * change + _DAMPING * temperature * error
    return paths, multipliers


@kernel
def _weigh_backwards(
    network: Network, paths: Paths, multipliers: Floats, temperature: float, stop: Indices, clock: Clock
) -> int:
    """As `paths.solve_backwards`, but a path may return to a job at once. Returns the arcs that it read."""
    nodes, ahead, ceiling, margin = network.nodes, paths.ahead, paths.ceiling, _NEGLIGIBLE * temperature
    for time in range(len(ceiling)):
        ceiling[time] = -np.inf
    settled, arcs = len(ceiling) - 1, 0
    for index in range(len(ahead) - 1, -1, -1):
        if index % _NODES_PER_CLOCK_READING == 0 and expired(clock):
            break
        node, best = item(nodes, index), 0.0
        while settled > node.time:
            settled -= 1
            ceiling[settled] = max(ceiling[settled], ceiling[settled + 1])
        last = np.int64(node.first_arc)
        while last < item(nodes, index + 1).first_arc:
            way = item(ahead, item(network.heads, last))
            if item(ceiling, way.start) < best - margin:
                break
            best, last = max(best, way.best), last + 1
        weight = math.exp(-best / temperature)  # of stopping here
        for arc in range(node.first_arc, last):
            below = item(ahead, item(network.heads, arc)).best - best
            if below > -margin:
                weight += math.exp(below / temperature)
        value = node.revenue - item(multipliers, node.job) + best + temperature * math.log(weight)
        ahead[index].best = ahead[index].second = value
        stop[index], arcs = last, arcs + 1 + last - node.first_arc
        if index:
            ceiling[np.uint64(node.start)] = max(item(ceiling, node.start), value)
    return arcs


@kernel
def _flow_forwards(
    network: Network, paths: Paths, multipliers: Floats, temperature: float, flow: _Flow, clock: Clock
) -> None:
    flow.through[0] = 1.0
    for index in range(len(flow.through)):
        if index % _NODES_PER_CLOCK_READING == 0 and expired(clock):
            return
        node, through = item(network.nodes, index), item(flow.through, index)
        if through < _LEAST_FLOW:
            continue
        flow.visits[node.job] += through
        onwards = item(paths.ahead, index).best - node.revenue + item(multipliers, node.job)
        for arc in range(node.first_arc, item(flow.stop, index)):
            head = item(network.heads, arc)
            below = item(paths.ahead, head).best - onwards
            if below > -2 * _NEGLIGIBLE * temperature:
                flow.through[np.uint64(head)] += through * math.exp(below / temperature)
