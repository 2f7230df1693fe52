"""A time-expanded network: a node is a job with a completion time, and a schedule is a path from node 0.

Values are maximised, so a problem with costs gives its nodes negative revenues.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.shared.records import Records, records

Indices = NDArray[np.int32]


class Network(NamedTuple):
    """Nodes are sorted by time. Node 0 is the start, and a last record closes the list of arcs."""

    # job; time, when it ends; start, when its processing begins at the latest; first_arc, into `heads`; revenue
    nodes: Records
    heads: Indices  # the arcs of each node, sorted by their heads' start


class Windows(NamedTuple):
    """By job, the first and the last time at which it may end."""

    first: Ints
    last: Ints


def windows_of(network: Network, size: int) -> Windows:
    """The times of the first and last node of each of `size` jobs; −1 is the last time of a job that has none."""
    nodes = network.nodes[:-1]
    first, last = np.full(size, np.iinfo(np.int32).max, np.int32), np.full(size, -1, np.int32)
    np.minimum.at(first, nodes["job"], nodes["time"])
    np.maximum.at(last, nodes["job"], nodes["time"])
    return Windows(first.astype(np.int64), last.astype(np.int64))


def new_nodes(count: int) -> Records:
    zero = np.int32(0)
    return records(count + 1, job=zero, time=zero, start=zero, first_arc=zero, revenue=0.0)
