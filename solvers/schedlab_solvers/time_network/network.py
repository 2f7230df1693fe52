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


def new_nodes(count: int) -> Records:
    zero = np.int32(0)
    return records(count + 1, job=zero, time=zero, start=zero, first_arc=zero, revenue=0.0)
