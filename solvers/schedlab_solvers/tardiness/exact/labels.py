"""The labels of one layer of the dynamic program, and the dominance between them.

A label is a real partial sequence: its set of jobs, its last job, its exact end and its cost. All labels of a layer
hold the same number of jobs.
"""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import Records, item, records
from schedlab_solvers.tardiness.exact.grid import Grid
from schedlab_solvers.time_network.job_sets import hash_of, holds, same_set, words_for
from schedlab_solvers.time_network.network import Indices

_INDEX = np.int32(0)
# score: the multipliers of the jobs still to do, less the cost. bound: the score plus the best way on.
_LABEL = records(0, score=0.0, bound=0.0, cost=0, end=0, node=_INDEX, job=_INDEX, parent=_INDEX).dtype
_SLOTS_PER_LABEL = 2  # at least; a fuller table has long runs of taken slots
DOMINATED = -np.inf  # as a label's bound


class Layer(NamedTuple):
    labels: Records
    done: Ints  # by label, its set of jobs
    table: Indices  # open addressing over (set, last job); a slot holds a label's index plus 1, or 0


def bytes_per_label(n: int) -> int:
    return _LABEL.itemsize + 8 * words_for(n) + 4 * 2 * _SLOTS_PER_LABEL


def new_layer(n: int, capacity: int) -> Layer:
    slots = 1 << (_SLOTS_PER_LABEL * capacity - 1).bit_length()
    return Layer(np.empty(capacity, _LABEL), np.empty((capacity, words_for(n)), np.int64), np.zeros(slots, np.int32))


@inlined
def insert(grid: Grid, layer: Layer, new: int) -> bool:
    """Enter the label at index `new` into the table; False if a stored one dominates it.

    Stored labels that it dominates are marked. Without setups, the last job matters only for ties.
    """
    label, last_slot = item(layer.labels, new), len(layer.table) - 1
    slot = hash_of(layer.done, new, label.job if grid.has_setups else 0) & last_slot
    while item(layer.table, slot):
        old = item(layer.table, slot) - 1
        if same_set(layer.done, old, new) and item(layer.labels, old).bound != DOMINATED:
            if _dominates(grid, layer, old, new):
                return False
            if _dominates(grid, layer, new, old):
                item(layer.labels, old).bound = DOMINATED
        slot = (slot + 1) & last_slot
    layer.table[np.uint64(slot)] = new + 1
    return True


@inlined
def _dominates(grid: Grid, layer: Layer, one: int, other: int) -> bool:
    """Whether any way to finish costs no more after `one` than after `other`, which has the same set."""
    label, rival = item(layer.labels, one), item(layer.labels, other)
    if label.job != rival.job:
        # The network settles ties between last jobs in its own way, and may hold no way on for the one chosen here.
        return bool(not grid.has_setups and label.cost < rival.cost)
    if label.end == rival.end:
        return bool(label.cost < rival.cost or (label.cost == rival.cost and label.node == rival.node))
    # Ties go to the earlier end, so that two branches cannot each leave an optimum to the other.
    if label.end < rival.end:
        return bool(label.cost <= rival.cost or _cost_with_shift(grid, layer, one, other) <= rival.cost)
    return bool(label.cost < rival.cost and _cost_with_shift(grid, layer, one, other) < rival.cost)


@kernel
def _cost_with_shift(grid: Grid, layer: Layer, one: int, other: int) -> int:
    """The cost of `one`, plus the most that the remaining jobs can pay more after it than after `other`."""
    paid: int = item(layer.labels, one).cost
    end = item(layer.labels, other).end
    shift = item(layer.labels, one).end - end
    for job in range(len(grid.jobs) - 1):
        record = item(grid.jobs, job)
        surely_late_by = max(0, end + record.shortest - record.due)
        change = shift if shift > 0 else max(shift, -surely_late_by)
        paid += 0 if holds(layer.done, one, job) else record.weight * change
    return paid


@kernel
def move_labels(grid: Grid, source: Layer, chosen: Ints, target: Layer) -> None:
    """Fill an empty layer with some labels of another, none of which dominates another."""
    last_slot = len(target.table) - 1
    for index in range(len(chosen)):
        old, new = item(source.labels, chosen[index]), item(target.labels, index)
        new.score, new.bound, new.cost, new.end = old.score, old.bound, old.cost, old.end
        new.node, new.job, new.parent = old.node, old.job, old.parent
        for word in range(source.done.shape[1]):
            target.done[index, word] = source.done[chosen[index], word]
        slot = hash_of(target.done, index, new.job if grid.has_setups else 0) & last_slot
        while item(target.table, slot):
            slot = (slot + 1) & last_slot
        target.table[np.uint64(slot)] = index + 1
