"""The filter of ILS-RVND-Fast (section 3.1): a move is evaluated only if it adds little enough setup.

Neighbourhood 0 is the swap, and neighbourhood l the insertion of a block of l jobs. A move is known by the
position `source` of its job or block, and by `target`: the other job of a swap, or the job that an inserted
block comes to precede.
"""

import math
from collections.abc import Sequence

SWAP = 0
NO_FILTER = 2**62  # the paper's M


def learned_threshold(changes: Sequence[int], theta: float) -> int:
    """max Δs: the value at position ⌊θ × length⌋ of the sorted sample, counted from 1."""
    if not len(changes):
        return NO_FILTER
    position = math.floor(round(theta * len(changes), 9))  # rounded first: 0.29 × 100 is 28.999... in binary
    return int(sorted(changes)[max(1, position) - 1])
