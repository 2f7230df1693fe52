"""The extensions that compete for a place among the labels of a pass, and their ranking by bound."""

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.shared.records import Records, item, records

# The label `parent` goes on to `node`. No schedule that begins so is worth more than `bound`.
CANDIDATE = records(0, bound=0.0, score=0.0, parent=np.int32(0), node=np.int32(0)).dtype
SORTING_STACK = 128  # two entries for each halving of the candidates


@kernel
def sort_best_first(candidates: Records, count: int, stack: Ints) -> None:
    """Quicksort by bound, as numba's own sort allocates."""
    first, stop, depth = 0, count, 0
    while depth or stop - first > 1:
        if stop - first <= 1:
            depth -= 2
            first, stop = stack[depth], stack[depth + 1]
            continue
        middle = _partition(candidates, first, stop)
        # The longer part waits, which keeps the stack short.
        if middle - first < stop - middle:
            stack[depth], stack[depth + 1] = middle, stop
            stop = middle
        else:
            stack[depth], stack[depth + 1] = first, middle
            first = middle
        depth += 2


@kernel
def keep_best(candidates: Records, keep: int) -> float:
    """Move the best `keep` candidates to the front; returns the best bound among the others."""
    first, stop = 0, len(candidates)
    while stop - first > 1:
        middle = _partition(candidates, first, stop)
        if middle <= keep:
            first = middle
        else:
            stop = middle
    return float(candidates[keep].bound)


@kernel
def _partition(candidates: Records, first: int, stop: int) -> int:
    """Hoare's partition; both parts are non-empty."""
    pivot, left, right = item(candidates, (first + stop - 1) // 2).bound, first - 1, stop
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
