"""The labels of one pass, and the test of dominance between them.

A label is a real partial schedule: its node, its exact end, and the set of orders that are used or expired.
Its score is its revenue plus the multipliers of the orders still open, so score + way ahead bounds it.
"""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.acceptance.exact.candidates import CANDIDATE, SORTING_STACK
from schedlab_solvers.acceptance.exact.label_network import LabelNetwork
from schedlab_solvers.shared.jit import inlined
from schedlab_solvers.shared.records import Records, item, records
from schedlab_solvers.time_network.job_sets import hash_of, same_set, words_for
from schedlab_solvers.time_network.network import Indices

DOMINATED = -1
_LABEL = records(0, score=0.0, revenue=0.0, end=0, parent=np.int32(0), node=np.int32(0)).dtype
_INDEX_BYTES = 16  # for each label: its entry in `by_node`, and up to three slots of the table
_MOST_LABELS = 2**29  # so that the table's slots fit 32 bits
_CANDIDATES_PER_LABEL = 6  # many candidates are the same state, reached in another order
_CANDIDATES_SHARE = 0.25  # of the memory
_SAME_REVENUE = 1e-11  # the same revenues, added in another order, differ by less


class Store(NamedTuple):
    labels: Records
    closed: Ints  # by label, the bit set of orders used or expired
    by_node: Indices  # the labels node by node, best bound first
    first_label: Ints  # by node, into `by_node`
    table: Indices  # open addressing over (order, closed set); 0 is empty
    candidates: Records
    scratch: Ints
    width: int  # the most labels of one time step


def most_labels(n: int, memory: float) -> int:
    label_bytes = _LABEL.itemsize + 8 * words_for(n) + _INDEX_BYTES
    return max(n + 2, int(min((1 - _CANDIDATES_SHARE) * memory / label_bytes, _MOST_LABELS)))


def new_store(network: LabelNetwork, width: int, memory: float) -> Store:
    times, words = network.expired.shape
    width = max(1, min(width, int(_CANDIDATES_SHARE * memory / (_CANDIDATES_PER_LABEL * CANDIDATE.itemsize))))
    capacity = min(width * times + 2, most_labels(len(network.multipliers), memory))
    # Untouched pages take no memory, so a pass that stays small costs little.
    return Store(
        labels=np.empty(capacity, _LABEL),
        closed=np.empty((capacity, words), np.int64),
        by_node=np.zeros(capacity, np.int32),
        first_label=np.zeros(len(network.nodes) + 1, np.int64),
        table=np.zeros(1 << (3 * capacity // 2).bit_length(), np.int32),
        candidates=np.empty(_CANDIDATES_PER_LABEL * width, CANDIDATE),
        scratch=np.empty(SORTING_STACK + len(network.multipliers), np.int64),
        width=width,
    )


@inlined
def free_slot(network: LabelNetwork, store: Store, label: int) -> int:
    """Where the label belongs in the table, or DOMINATED.

    A stored label dominates if it has the same last order and closed set, as much revenue, and ends earlier or at
    the same node. Its completions may lie in another branch of the search, but then they end strictly earlier,
    so two branches cannot each leave an optimum to the other.
    """
    new = item(store.labels, label)
    order, last_slot = item(network.nodes, new.node).job, len(store.table) - 1
    slot = hash_of(store.closed, label, order) & last_slot
    while item(store.table, slot):
        other = item(store.table, slot)
        if same_set(store.closed, other, label):
            old = item(store.labels, other)
            earlier = old.end < new.end or (old.end == new.end and old.node == new.node)
            if earlier and old.revenue >= new.revenue - _SAME_REVENUE and item(network.nodes, old.node).job == order:
                return DOMINATED
        slot = (slot + 1) & last_slot
    return int(slot)
