"""The filter of ILS-RVND-Fast (section 3.1): a move is evaluated only if it adds little enough setup.

Neighbourhood 0 is the swap, and neighbourhood l the insertion of a block of l jobs. A move is known by the
position `source` of its job or block, and by `target`: the other job of a swap, or the job that an inserted
block comes to precede.
"""

import math
from collections.abc import Sequence

from schedlab_solvers.sequencing.line import arc_change, exchange_setup_change, setup_between, swap_setup_change
from schedlab_solvers.shared.jit import inlined
from schedlab_solvers.shared.records import item
from schedlab_solvers.tardiness.timeline import Timeline

SWAP = 0
NO_FILTER = 2**62  # the paper's M
TARGETS_PER_MASK = 63  # the bits of a signed word


def learned_threshold(changes: Sequence[int], theta: float) -> int:
    """max Δs: the value at position ⌊θ × length⌋ of the sorted sample, counted from 1."""
    if not len(changes):
        return NO_FILTER
    position = math.floor(round(theta * len(changes), 9))  # rounded first: 0.29 × 100 is 28.999... in binary
    return int(sorted(changes)[max(1, position) - 1])


@inlined
def passing_targets(line: Timeline, threshold: int, neighbourhood: int, source: int, lowest: int) -> int:
    """A mask whose bit k says whether the move to target `lowest` + k passes.

    The loops neither branch nor store, which makes a skipped move several times cheaper than a test of its own.
    """
    if neighbourhood == SWAP:
        return _passing_swaps(line, threshold, source, lowest)
    return _passing_insertions(line, threshold, neighbourhood, source, lowest)


@inlined
def _passing_swaps(line: Timeline, threshold: int, source: int, lowest: int) -> int:
    stop, mask = min(lowest + TARGETS_PER_MASK, len(line.job) - 1), 0
    for target in range(stop - 1, max(lowest, source + 2) - 1, -1):
        mask = 2 * mask + (swap_setup_change(line, source, target) <= threshold)
    if lowest == source + 1 and lowest < stop:  # neighbours share an arc
        mask = 2 * mask + (exchange_setup_change(line, source, lowest, lowest + 1) <= threshold)
    return mask


@inlined
def _passing_insertions(line: Timeline, threshold: int, length: int, source: int, lowest: int) -> int:
    stop, mask = min(lowest + TARGETS_PER_MASK, len(line.job)), 0
    after_block = source + length
    threshold -= arc_change(line, source - 1, after_block) - item(line.at, source).arc  # taking the block out
    for target in range(stop - 1, lowest - 1, -1):
        added = setup_between(line, target - 1, source) + arc_change(line, after_block - 1, target)
        mask = 2 * mask + (added <= threshold)
    for own_place in range(max(source, lowest), min(after_block + 1, stop)):
        mask &= ~(1 << (own_place - lowest))
    return mask
