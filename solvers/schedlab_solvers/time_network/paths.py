"""The best paths in a network when each visit to a job pays that job's multiplier.

The idea is Lagrangian relaxation: the rule that a job is done once is dropped, and priced instead. The
invariant is that every schedule is still a path, so the best path's value plus all multipliers bounds it.

A path may repeat a job, but not as i → j → i (Abdul-Razaq and Potts 1988). To rule that out, each node keeps
its best value, the job next to it on that path, and the best value through any other job.
"""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Floats, Ints
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import Records, item, prefetch, records
from schedlab_solvers.time_network.network import Network

NO_JOB = -1
OUT_OF_TIME = -1
_ROUNDING = 2e-15  # for each job, as a share of the sizes summed: nine times the error of one addition
_ARCS_PER_NODE = 12  # the work at a node itself, in arcs that take as long
_NODES_PER_CLOCK_READING = 1024
_NODES_AHEAD, _ARCS_PER_CACHE_LINE = 8, 16  # how far to prefetch


class Paths(NamedTuple):
    """The best ways on from each node, the node's own reduced revenue included."""

    ahead: Records  # by node: best; via, the next job on that way; second, the best through another; start
    ceiling: Floats  # by time: the best value of a node that starts then or later
    path: Ints  # work space


def new_values(count: int) -> Records:
    return records(count, best=-np.inf, second=-np.inf, via=np.int32(NO_JOB), start=np.int32(0))


def new_paths(network: Network) -> Paths:
    times = int(network.nodes["time"].max()) + 2
    ahead = new_values(len(network.nodes) - 1)
    ahead["start"] = network.nodes["start"][:-1]
    return Paths(ahead, np.empty(times), np.empty(times, np.int64))


def rounding_error(multipliers: Floats, others: float = 0.0) -> float:
    """The most by which a bound can be off, if its terms are these multipliers and others of this total size."""
    return _ROUNDING * len(multipliers) * (float(abs(multipliers).sum()) + others)


@inlined
def avoiding(values: Records, node: int, job: int) -> float:
    """The node's best value on a path whose adjacent job is not `job`."""
    record = item(values, node)
    best, second = record.best, record.second  # both are loaded, so that the choice needs no jump
    value: float = second if record.via == job else best
    return value


@inlined
def note_way(values: Records, node: int, job: int, value: float) -> None:
    """Note a way of this value at `node`, whose adjacent job is `job`."""
    record = item(values, node)
    if value > record.best:
        if record.via != job:
            record.second = record.best
        record.best, record.via = value, job
    elif value > record.second and record.via != job:
        record.second = value


@kernel
def solve_backwards(network: Network, paths: Paths, multipliers: Floats, clock: Clock) -> int:
    """Fill `paths.ahead`. A path may stop at any node. Returns the effort in arcs, or OUT_OF_TIME."""
    nodes, ahead, ceiling = network.nodes, paths.ahead, paths.ceiling
    for time in range(len(ceiling)):
        ceiling[time] = -np.inf
    settled, effort = len(ceiling) - 1, 0  # the ceiling is final from the time `settled` on
    for index in range(len(ahead) - 1, -1, -1):
        if (index + 1) & (_NODES_PER_CLOCK_READING - 1) == 0 and expired(clock):
            return OUT_OF_TIME
        node = item(nodes, index)
        # Most of a node's arcs are never read, so the hardware cannot guess where the next reads fall.
        upcoming = item(nodes, max(0, index - _NODES_AHEAD)).first_arc
        prefetch(network.heads, upcoming)
        prefetch(network.heads, upcoming + _ARCS_PER_CACHE_LINE)
        while settled > node.time:
            settled -= 1
            ceiling[settled] = max(ceiling[settled], ceiling[settled + 1])

        job, best, second, chosen = node.job, 0.0, 0.0, -1
        arc, stop = np.int64(node.first_arc), np.int64(item(nodes, index + 1).first_arc)
        while arc < stop:
            head = item(network.heads, arc)
            if item(ceiling, item(ahead, head).start) <= second:
                break  # the remaining arcs start later still
            value = avoiding(ahead, head, job)
            # Conditional expressions compile without jumps, which would be mispredicted half the time.
            chosen = head if value > best else chosen
            lower = value if value < best else best
            second = lower if lower > second else second
            best = value if value > best else best
            arc += 1
        effort += arc - node.first_arc + _ARCS_PER_NODE

        own, record = node.revenue - item(multipliers, job), item(ahead, index)
        record.best, record.second = own + best, own + second
        record.via = item(nodes, chosen).job if chosen >= 0 else NO_JOB
        if index:
            ceiling[np.uint64(node.start)] = max(item(ceiling, node.start), own + best)
    return effort


def best_path(network: Network, paths: Paths) -> Records:
    """The nodes of the best path, without the start."""
    path: Records = network.nodes[paths.path[: _trace(network, paths)]]
    return path


@kernel
def _trace(network: Network, paths: Paths) -> int:
    index, previous, length = 0, NO_JOB, 0
    while True:
        job, best, chosen = network.nodes[index].job, 0.0, 0
        for head in network.heads[network.nodes[index].first_arc : network.nodes[index + 1].first_arc]:
            if network.nodes[head].job != previous and avoiding(paths.ahead, head, job) > best:
                best, chosen = avoiding(paths.ahead, head, job), head
        if not chosen:
            return length
        paths.path[length] = chosen
        index, previous, length = chosen, job, length + 1
