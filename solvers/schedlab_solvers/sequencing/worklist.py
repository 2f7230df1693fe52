"""Don't-look bits: the jobs whose surroundings changed since a descent last examined them."""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.shared.jit import inlined


class Worklist(NamedTuple):
    ring: Ints
    waiting: Ints
    ends: Ints  # how many jobs were ever taken, and ever added


def new_worklist(size: int) -> Worklist:
    ring = np.zeros(1 << size.bit_length(), np.int64)
    return Worklist(ring, np.zeros(size, np.int64), np.zeros(2, np.int64))


@inlined
def wake(worklist: Worklist, job: int) -> None:
    if not worklist.waiting[job]:
        worklist.waiting[job] = 1
        worklist.ring[worklist.ends[1] & (len(worklist.ring) - 1)] = job
        worklist.ends[1] += 1


@inlined
def take(worklist: Worklist) -> int:
    """The job that has waited longest, or −1."""
    if worklist.ends[0] == worklist.ends[1]:
        return -1
    job: int = worklist.ring[worklist.ends[0] & (len(worklist.ring) - 1)]
    worklist.ends[0] += 1
    worklist.waiting[job] = 0
    return job


@inlined
def clear(worklist: Worklist) -> None:
    while take(worklist) >= 0:
        pass
