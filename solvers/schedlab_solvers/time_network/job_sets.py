"""Sets of jobs as bits. Each row of a two-dimensional array holds one label's set, 64 jobs to a word."""

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.shared.jit import inlined
from schedlab_solvers.time_network.network import Network

_MIXER = 0x2545F4914F6CDD1D  # the multiplier of Vigna's xorshift64*


def words_for(n: int) -> int:
    """Enough for n jobs and the dummy."""
    return n // 64 + 1


def expired_by_time(network: Network, n: int) -> Ints:
    """For each time, the set of the jobs that have no later node."""
    last = np.zeros(n + 1, np.int32)
    np.maximum.at(last, network.nodes["job"], network.nodes["time"])
    is_gone = np.zeros((last.max() + 1, 64 * words_for(n)), bool)
    is_gone[:, :n] = last[:n] <= np.arange(len(is_gone))[:, None]
    return np.packbits(is_gone, axis=1, bitorder="little").view("<i8")


@inlined
def holds(sets: Ints, row: int, job: int) -> bool:
    return bool(sets[np.uint64(row), np.uint64(job >> 6)] >> (job & 63) & 1)


@inlined
def add(sets: Ints, row: int, job: int) -> None:
    sets[np.uint64(row), np.uint64(job >> 6)] |= 1 << (job & 63)


@inlined
def same_set(sets: Ints, row: int, other: int) -> bool:
    same = True
    for word in range(sets.shape[1]):
        same &= sets[np.uint64(row), word] == sets[np.uint64(other), word]
    return same


@inlined
def hash_of(sets: Ints, row: int, job: int) -> int:
    """A hash of a set and a job, whose low bits are all well mixed."""
    key = np.int64(job)
    for word in range(sets.shape[1]):
        key = (key ^ (key >> 29) ^ sets[np.uint64(row), word]) * _MIXER
        key = (key ^ (key >> 32)) * _MIXER
    return int(key >> 24)
