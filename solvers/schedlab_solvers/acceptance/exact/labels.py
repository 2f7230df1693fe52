"""A forward pass over the network that visits no order twice, pruned by the Lagrangian bound.

At most `width` labels survive each time step. A pass that drops none has seen every better schedule.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from schedlab_solvers.acceptance.common.orders import Orders, finish, loss
from schedlab_solvers.acceptance.exact.label_network import Guide
from schedlab_solvers.acceptance.exact.label_store import Store, free_slot, is_closed, keep_best, sort_best_first
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.incumbent import Incumbent, offer
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.moves import reverse
from schedlab_solvers.shared.records import item

Step = tuple[int, int]  # the nodes [first, stop) of one time


class Pass(NamedTuple):
    dropped: float  # the highest bound of a label dropped for lack of room; −inf if none was
    labels: int


def run_pass(orders: Orders, guide: Guide, store: Store, needed: float, best: Incumbent) -> Pass:
    """Offer the best schedule found. Labels that cannot reach the revenue `needed` are pruned."""
    store.closed[0] = guide.expired[0]
    closed = np.unpackbits(store.closed[0].view(np.uint8), bitorder="little")[: len(guide.multipliers)]
    store.labels[0] = (guide.multipliers[closed == 0].sum(), 0.0, 0, -1, 0)
    store.first_label[1] = 1
    return Pass(*_sweep(orders, guide, store, needed, best))


@kernel
def _sweep(orders: Orders, guide: Guide, store: Store, needed: float, best: Incumbent) -> tuple[float, int]:
    dropped, first, labels, champion = -np.inf, 1, 1, 0
    while first < len(guide.ahead) and dropped < np.inf:
        stop = first + 1
        while stop < len(guide.ahead) and guide.nodes[stop].time == guide.nodes[first].time:
            stop += 1
        count, cutoff = _gather(orders, guide, store, (first, stop), needed, best.clock)
        sort_best_first(store.candidates, count, store.scratch)
        total, overflow = _admit(orders, guide, store, count, labels, best.clock)
        _index_by_node(store, (first, stop), labels, total)
        for label in range(labels, total):
            champion = label if store.labels[label].revenue > store.labels[champion].revenue else champion
        dropped, first, labels = max(dropped, cutoff, overflow), stop, total
    revenue, length = store.labels[champion].revenue, 0
    while champion:
        store.scratch[length] = guide.nodes[store.labels[champion].node].order
        champion, length = store.labels[champion].parent, length + 1
    reverse(store.scratch, 0, length)
    store.scratch[length] = len(orders.of) - 1
    if -revenue < best.costs[0] - 1e-9:
        offer(best, store.scratch[: length + 1], -revenue)
    return dropped, labels


@kernel
def _gather(orders: Orders, guide: Guide, store: Store, step: Step, needed: float, clock: Clock) -> tuple[int, float]:
    """List the best extensions into a step's nodes; returns how many, and the best bound left out."""
    count, floor, cutoff = 0, needed, -np.inf
    for node in range(step[0], step[1]):
        if node & (15 if store.width < 1000 else 0) == 0 and expired(clock):
            return 0, np.inf
        target, ahead = item(guide.nodes, node), item(guide.ahead, node)
        record, own = item(orders.of, target.order), target.revenue - item(guide.multipliers, target.order)
        for arc in range(guide.first_tail[node], guide.first_tail[node + 1]):
            tail = item(guide.tails, arc)
            for entry in range(item(store.first_label, tail), item(store.first_label, tail + 1)):
                index = item(store.by_node, entry)
                label, behind = item(store.labels, index), item(guide.ahead, tail)
                # Labels are sorted by bound, so a later one's score is at most this much higher.
                if label.score + behind.best - behind.second + ahead.best < floor:
                    break
                if label.score + ahead.best < floor or is_closed(store, index, target.order):
                    continue
                end = finish(orders, item(guide.nodes, tail).order, label.end, target.order)
                score = label.score + record.revenue - loss(record, end) - item(guide.multipliers, target.order)
                score -= _forfeit(guide, store, index, node)
                blocked = ahead.via >= 0 and is_closed(store, index, ahead.via)
                bound = score + (ahead.second if blocked else ahead.best) - own
                if bound < floor or end > record.deadline:
                    continue
                candidate = item(store.candidates, count)
                candidate.bound, candidate.score, candidate.parent, candidate.node = bound, score, index, node
                count += 1
                if count == len(store.candidates):
                    count //= 2
                    cutoff = keep_best(store.candidates, count)
                    floor = cutoff + 1e-12 * (1 + abs(cutoff))
    return count, floor if cutoff > -np.inf else cutoff


@inlined
def _forfeit(guide: Guide, store: Store, label: int, node: int) -> float:
    """The multipliers of the open orders that expire on the way to `node`; inf if one of them is required."""
    total, target = 0.0, item(guide.nodes, node)
    for word in range(store.closed.shape[1]):
        lapsed = guide.expired[np.uint64(target.time), word] & ~store.closed[np.uint64(label), word]
        while lapsed:
            order = 64 * word + trailing_zeros(lapsed)
            lapsed &= lapsed - 1
            if order != target.order:
                total += item(guide.multipliers, order) if item(guide.multipliers, order) >= 0 else np.inf
    return total


@kernel
def _admit(orders: Orders, guide: Guide, store: Store, count: int, labels: int, clock: Clock) -> tuple[int, float]:
    """Turn sorted candidates into labels; returns the new number of labels, and the best bound left out."""
    full = labels + store.width
    for rank in range(count):
        if labels == len(store.labels) or (rank & 4095 == 4095 and expired(clock)):
            return labels, np.inf
        candidate, new = item(store.candidates, rank), item(store.labels, labels)
        parent, node = item(store.labels, candidate.parent), item(guide.nodes, candidate.node)
        record = item(orders.of, node.order)
        new.end = finish(orders, item(guide.nodes, parent.node).order, parent.end, node.order)
        new.revenue = parent.revenue + record.revenue - loss(record, new.end)
        new.score, new.parent, new.node = candidate.score, candidate.parent, candidate.node
        for word in range(store.closed.shape[1]):
            store.closed[labels, word] = store.closed[candidate.parent, word] | guide.expired[node.time, word]
        store.closed[labels, node.order >> 6] |= 1 << (node.order & 63)
        slot = free_slot(guide, store, labels)
        if slot >= 0:
            if labels == full:
                return labels, candidate.bound
            store.table[slot] = labels
            labels += 1
    return labels, -np.inf


@kernel
def _index_by_node(store: Store, step: Step, first: int, stop: int) -> None:
    """A counting sort of the labels [first, stop), which keeps their order within each node."""
    for label in range(first, stop):
        store.first_label[store.labels[label].node + 1] += 1
    filled = first
    for node in range(step[0], step[1]):
        size, store.first_label[node + 1] = store.first_label[node + 1], filled
        filled += size
    for label in range(first, stop):
        after = store.labels[label].node + 1
        store.by_node[store.first_label[after]] = label
        store.first_label[after] += 1
