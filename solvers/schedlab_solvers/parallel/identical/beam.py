"""A beam search over lists of jobs, guided by the relaxation.

A state is the set of placed jobs and the machines' loads; its next job goes to the least loaded machine. Its excess
is how far its own bound lies above the relaxation's, and states whose excess rules out a better plan are dropped.
The relaxation does not see that a job has been passed over, so states rank by their excess plus a worry for each
waiting job.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.parallel.identical.relaxation import Network
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import Records, item, records

_CHILDREN_PER_STATE = 8  # on average; the best states have theirs first
_FREE = -1


class Guide(NamedTuple):
    worry: NDArray[np.int32]  # [time, job]: for a job that still waits at that time
    gap: int  # the most excess that a better plan can have
    job_keys: Ints  # random numbers, whose sums tell states apart
    load_keys: Ints


class _Layer(NamedTuple):
    states: Records  # excess, key; and for a child its rank, parent and job
    loads: Ints  # [state, machine], rising
    waiting: NDArray[np.int8]  # [state, job]


def best_list(network: Network, guide: Guide, machines: int, width: int, clock: Clock) -> Ints | None:
    """The best complete list. None if no state is left, or no time."""
    n = len(network.processing)
    children = records(_CHILDREN_PER_STATE * width + n, excess=0, key=0, rank=0, parent=0, job=0)
    slots = np.empty(1 << (2 * len(children)).bit_length(), np.int32)
    layer = _Layer(children[:1].copy(), np.zeros((1, machines), np.int64), np.ones((1, n), np.int8))
    history = []
    for _ in range(n):
        slots.fill(_FREE)
        count = _branch(network, guide, layer, children, slots, clock)
        if count == 0:
            return None
        ranks = children["rank"][:count]
        kept = np.argpartition(ranks, min(width, count) - 1)[:width]
        states = children[kept[np.argsort(ranks[kept], kind="stable")]]
        layer = _Layer(states, layer.loads[states["parent"]], layer.waiting[states["parent"]])
        layer.loads[:, 0] += network.processing[states["job"]]
        layer.loads.sort(axis=1)
        layer.waiting[np.arange(len(states)), states["job"]] = 0
        history.append((states["parent"].astype(np.int32), states["job"].astype(np.int16)))
    # A machine that stops forgoes whatever the relaxation still expected of it.
    state = int((layer.states["excess"] - network.onward[layer.loads].sum(axis=1)).argmin())
    jobs = []
    for parents, last_jobs in reversed(history):
        jobs.append(last_jobs[state])
        state = parents[state]
    return np.array(jobs[::-1], np.int64)


@kernel
def _branch(network: Network, guide: Guide, layer: _Layer, children: Records, slots: Any, clock: Clock) -> int:
    """Fill `children` with the cheapest way to each next state, and count them. `slots` is their hash table."""
    n, count = len(network.processing), 0
    for parent in range(len(layer.states)):
        if parent % 256 == 0 and expired(clock):
            return 0
        state, waiting, now = layer.states[parent], layer.waiting[parent], layer.loads[parent, 0]
        if count + n > len(children):
            break
        for job in range(n):
            end = now + item(network.processing, job)
            rise = network.cost[now, job] - item(network.prize, job) + item(network.onward, end) - network.onward[now]
            if not item(waiting, job) or state.excess + rise > guide.gap:
                continue
            key = state.key + guide.job_keys[job] + guide.load_keys[end] - guide.load_keys[now]
            slot = _slot_of(key, children, slots)
            if slots[slot] == _FREE:
                slots[slot], child, count = count, children[count], count + 1
                worry = guide.worry[min(end, layer.loads[parent, 1], len(guide.worry) - 1)]
                child.key, child.excess, child.rank = key, 0, _total(worry, waiting) - worry[job]
            elif state.excess + rise >= children[slots[slot]].excess:
                continue
            child = children[slots[slot]]
            child.rank += state.excess + rise - child.excess
            child.excess, child.parent, child.job = state.excess + rise, parent, job
    return count


@inlined
def _slot_of(key: int, children: Records, slots: Any) -> int:
    slot = key & (len(slots) - 1)
    while slots[slot] != _FREE and children[slots[slot]].key != key:
        slot = (slot + 1) & (len(slots) - 1)
    return slot


@inlined
def _total(worry: Any, waiting: Any) -> int:
    total = 0
    for job in range(len(worry)):
        total += item(worry, job) * item(waiting, job)
    return total
