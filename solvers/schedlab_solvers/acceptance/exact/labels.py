"""A forward pass over the network that visits no order twice, pruned by the Lagrangian bound.

The idea is dynamic programming over sets of orders, run as a beam search: at most `width` labels survive each
time step. The invariant is that every better schedule is found, or is dominated, or begins with a label that was
dropped for lack of room. So the best bound among the dropped labels is a bound, and a pass that drops none is a proof.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from schedlab_solvers.acceptance.common.orders import NOISE, Orders, finish, loss
from schedlab_solvers.acceptance.exact.candidates import keep_best, sort_best_first
from schedlab_solvers.acceptance.exact.label_network import LabelNetwork
from schedlab_solvers.acceptance.exact.label_store import DOMINATED, Store, free_slot
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.incumbent import Incumbent, offer
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.moves import reverse
from schedlab_solvers.shared.records import item
from schedlab_solvers.time_network.job_sets import add, holds
from schedlab_solvers.time_network.paths import NO_JOB

_WIDE = 1000  # from this width on, one node takes long enough to read the clock at each
_NODES_PER_CLOCK_READING, _LABELS_PER_CLOCK_READING = 16, 4096
_JUST_ABOVE = 1e-12  # lifts a cutoff over its ties, which would else fill the candidates again


class Span(NamedTuple):
    """The nodes, or the labels, of one time step."""

    first: int
    stop: int


class Pass(NamedTuple):
    dropped: float  # the highest bound of a label dropped for lack of room; −inf if none was, inf if cut short
    labels: int


def run_pass(orders: Orders, network: LabelNetwork, store: Store, needed: float, best: Incumbent) -> Pass:
    """Offer the best schedule found. Labels that cannot reach the revenue `needed` are pruned."""
    store.closed[0] = network.expired[0]
    is_closed = np.unpackbits(store.closed[0].view(np.uint8), bitorder="little")[: len(network.multipliers)]
    store.labels[:1] = 0  # the empty schedule, at node 0
    store.labels["score"][0] = network.multipliers[is_closed == 0].sum()
    store.first_label[1] = 1
    return Pass(*_sweep(orders, network, store, float(needed), best))


@kernel
def _sweep(orders: Orders, network: LabelNetwork, store: Store, needed: float, best: Incumbent) -> tuple[float, int]:
    dropped, labels, richest = -np.inf, 1, 0
    step = Span(0, 1)
    while step.stop < len(network.ahead) and dropped < np.inf:
        step = _time_step(network, step.stop)
        count, not_gathered = _gather(orders, network, store, step, needed, best.clock)
        sort_best_first(store.candidates, count, store.scratch)
        total, not_admitted = _admit(orders, network, store, count, labels, best.clock)
        _index_by_node(store, step, Span(labels, total))
        for label in range(labels, total):
            if store.labels[label].revenue > store.labels[richest].revenue:
                richest = label
        dropped, labels = max(dropped, not_gathered, not_admitted), total
    _offer_label(network, store, richest, best)
    return dropped, labels


@inlined
def _time_step(network: LabelNetwork, first: int) -> Span:
    stop = first + 1
    while stop < len(network.ahead) and network.nodes[stop].time == network.nodes[first].time:
        stop += 1
    return Span(first, stop)


@kernel
def _gather(
    orders: Orders, network: LabelNetwork, store: Store, step: Span, needed: float, clock: Clock
) -> tuple[int, float]:
    """List the best extensions into a step's nodes; returns how many, and the best bound left out."""
    count, floor, left_out = 0, needed, -np.inf
    for node in range(step.first, step.stop):
        if (store.width >= _WIDE or node % _NODES_PER_CLOCK_READING == 0) and expired(clock):
            return 0, np.inf
        target, ahead = item(network.nodes, node), item(network.ahead, node)
        record, multiplier = item(orders.of, target.job), item(network.multipliers, target.job)
        own = target.revenue - multiplier  # counted in the way ahead, but a label knows the exact amount
        for arc in range(network.first_tail[node], network.first_tail[node + 1]):
            tail = item(network.tails, arc)
            for entry in range(item(store.first_label, tail), item(store.first_label, tail + 1)):
                index = item(store.by_node, entry)
                label, at_tail = item(store.labels, index), item(network.ahead, tail)
                # Labels are sorted by bound, so a later one's score is at most this much higher.
                if label.score + at_tail.best - at_tail.second + ahead.best < floor:
                    break
                if label.score + ahead.best < floor or holds(store.closed, index, target.job):
                    continue
                end = finish(orders, item(network.nodes, tail).job, label.end, target.job)
                score = label.score + record.revenue - loss(record, end) - multiplier
                score -= _forfeit(network, store, index, node)
                best_way_is_barred = ahead.via != NO_JOB and holds(store.closed, index, ahead.via)
                bound = score + (ahead.second if best_way_is_barred else ahead.best) - own
                if bound < floor or end > record.deadline:
                    continue
                candidate = item(store.candidates, count)
                candidate.bound, candidate.score, candidate.parent, candidate.node = bound, score, index, node
                count += 1
                if count == len(store.candidates):
                    count //= 2
                    cutoff = keep_best(store.candidates, count)
                    floor = left_out = cutoff + _JUST_ABOVE * (1 + abs(cutoff))
    return count, left_out


@inlined
def _forfeit(network: LabelNetwork, store: Store, label: int, node: int) -> float:
    """The multipliers of the open orders that expire on the way to `node`; inf if one of them is required."""
    total, target = 0.0, item(network.nodes, node)
    for word in range(store.closed.shape[1]):
        lapsed = network.expired[np.uint64(target.time), word] & ~store.closed[np.uint64(label), word]
        while lapsed:
            order = 64 * word + trailing_zeros(lapsed)
            lapsed &= lapsed - 1
            if order != target.job:
                multiplier = item(network.multipliers, order)
                total += multiplier if multiplier >= 0 else np.inf
    return total


@kernel
def _admit(
    orders: Orders, network: LabelNetwork, store: Store, count: int, labels: int, clock: Clock
) -> tuple[int, float]:
    """Turn sorted candidates into labels; returns the new number of labels, and the best bound left out."""
    full = labels + store.width
    for rank in range(count):
        if labels == len(store.labels) or ((rank + 1) % _LABELS_PER_CLOCK_READING == 0 and expired(clock)):
            return labels, np.inf
        candidate, new = item(store.candidates, rank), item(store.labels, labels)
        parent, node = item(store.labels, candidate.parent), item(network.nodes, candidate.node)
        record = item(orders.of, node.job)
        new.end = finish(orders, item(network.nodes, parent.node).job, parent.end, node.job)
        new.revenue = parent.revenue + record.revenue - loss(record, new.end)
        new.score, new.parent, new.node = candidate.score, candidate.parent, candidate.node
        for word in range(store.closed.shape[1]):
            store.closed[labels, word] = store.closed[candidate.parent, word] | network.expired[node.time, word]
        add(store.closed, labels, node.job)
        slot = free_slot(network, store, labels)
        if slot != DOMINATED:
            if labels == full:
                return labels, candidate.bound
            store.table[slot] = labels
            labels += 1
    return labels, -np.inf


@kernel
def _index_by_node(store: Store, step: Span, labels: Span) -> None:
    """A counting sort of a step's labels, which keeps their order within each node."""
    for label in range(labels.first, labels.stop):
        store.first_label[store.labels[label].node + 1] += 1
    filled = labels.first
    for node in range(step.first, step.stop):
        size = store.first_label[node + 1]
        store.first_label[node + 1] = filled
        filled += size
    for label in range(labels.first, labels.stop):
        after = store.labels[label].node + 1
        store.by_node[store.first_label[after]] = label
        store.first_label[after] += 1


@kernel
def _offer_label(network: LabelNetwork, store: Store, label: int, best: Incumbent) -> None:
    revenue, sequence, length = store.labels[label].revenue, store.scratch, 0
    while label:
        sequence[length] = network.nodes[store.labels[label].node].job
        label, length = store.labels[label].parent, length + 1
    reverse(sequence, 0, length)
    sequence[length] = network.nodes[0].job  # the dummy ends a sequence
    if -revenue < best.costs[0] - NOISE:
        offer(best, sequence[: length + 1], -revenue)
