"""The labels of one pass, and the test of dominance between them.

A label is a real partial schedule: its node, its exact end, and the set of orders that are used or expired.
Its score is its revenue plus the multipliers of the orders still open, so score + way ahead bounds it.
"""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.acceptance.exact.label_network import Guide
from schedlab_solvers.acceptance.exact.network import Indices
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import Records, item, records

_INDEX = np.int32(0)
_LABEL = records(0, score=0.0, revenue=0.0, end=0, parent=_INDEX, node=_INDEX).dtype
_CANDIDATE = records(0, bound=0.0, score=0.0, parent=_INDEX, node=_INDEX).dtype
_CANDIDATES_PER_LABEL = 6  # many candidates are the same state, reached in another order


class Store(NamedTuple):
    labels: Records
    closed: Ints  # by label, the bit set of orders used or expired
    by_node: Indices  # the labels node by node, best bound first
    first_label: Ints  # by node, into `by_node`
    table: Indices  # open addressing over (order, closed set); 0 is empty
    candidates: Records
    scratch: Ints
    width: int


def most_labels(n: int, memory: float) -> int:
    """With a quarter of the memory left for the candidates."""
    return max(n + 2, int(min(0.75 * memory / (_LABEL.itemsize + 8 * (n // 64 + 1) + 4 + 12), 2**29)))


def new_store(guide: Guide, width: int, memory: float) -> Store:
    times, words = guide.expired.shape
    width = max(1, min(width, int(0.25 * memory / (_CANDIDATES_PER_LABEL * _CANDIDATE.itemsize))))
    capacity = min(width * times + 2, most_labels(len(guide.multipliers), memory))
    # Untouched pages take no memory, so a pass that stays small costs little.
    return Store(
        np.empty(capacity, _LABEL),
        np.empty((capacity, words), np.int64),
        np.zeros(capacity, np.int32),
        np.zeros(len(guide.nodes) + 1, np.int64),
        np.zeros(1 << (3 * capacity // 2).bit_length(), np.int32),
        np.empty(_CANDIDATES_PER_LABEL * width, _CANDIDATE),
        np.empty(128 + len(guide.multipliers), np.int64),
        width,
    )


@inlined
def is_closed(store: Store, label: int, order: int) -> bool:
    return bool(store.closed[np.uint64(label), np.uint64(order >> 6)] >> (order & 63) & 1)


@inlined
def free_slot(guide: Guide, store: Store, label: int) -> int:
    """Where the label belongs in the table, or −1 if a stored label dominates it.

    One dominates if it has the same last order and closed set, as much revenue, and ends earlier or at the
    same node. Its completions may lie in another branch of the search, but then they end strictly earlier,
    so two branches cannot each leave an optimum to the other.
    """
    new = item(store.labels, label)
    order = item(guide.nodes, new.node).order
    key = np.int64(order)
    for word in range(store.closed.shape[1]):
        key = (key ^ key >> 29 ^ store.closed[label, word]) * 0x2545F4914F6CDD1D
        key = (key ^ key >> 32) * 0x2545F4914F6CDD1D
    slot = key >> 24 & len(store.table) - 1
    while item(store.table, slot):
        other = item(store.table, slot)
        same = True
        for word in range(store.closed.shape[1]):
            same &= store.closed[np.uint64(other), word] == store.closed[np.uint64(label), word]
        if same:
            old = item(store.labels, other)
            earlier = old.end < new.end or (old.end == new.end and old.node == new.node)
            if earlier and old.revenue >= new.revenue - 1e-11 and item(guide.nodes, old.node).order == order:
                return -1
        slot = slot + 1 & len(store.table) - 1
    return int(slot)


@kernel
def sort_best_first(candidates: Records, count: int, stack: Ints) -> None:
    """Quicksort by bound. `stack` needs 128 entries."""
    low, stop, depth = 0, count, 0
    while depth or stop - low > 1:
        if stop - low <= 1:
            depth -= 2
            low, stop = stack[depth], stack[depth + 1]
            continue
        middle = _split(candidates, low, stop)
        if middle - low < stop - middle:
            stack[depth], stack[depth + 1], stop = middle, stop, middle
        else:
            stack[depth], stack[depth + 1], low = low, middle, middle
        depth += 2


@kernel
def keep_best(candidates: Records, keep: int) -> float:
    """Move the best `keep` candidates to the front; returns the best bound among the others."""
    low, stop = 0, len(candidates)
    while stop - low > 1:
        middle = _split(candidates, low, stop)
        low, stop = (middle, stop) if middle <= keep else (low, middle)
    return float(candidates[keep].bound)


@kernel
def _split(candidates: Records, low: int, stop: int) -> int:
    """Hoare's partition; both parts are non-empty."""
    pivot, left, right = item(candidates, (low + stop - 1) // 2).bound, low - 1, stop
    while True:
        left, right = left + 1, right - 1
        while item(candidates, left).bound > pivot:
            left += 1
        while item(candidates, right).bound < pivot:
            right -= 1
        if left >= right:
            return right + 1
        one, other = item(candidates, left), item(candidates, right)
        one.bound, other.bound = other.bound, one.bound
        one.score, other.score = other.score, one.score
        one.parent, other.parent = other.parent, one.parent
        one.node, other.node = other.node, one.node
