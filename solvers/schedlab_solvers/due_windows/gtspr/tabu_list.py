"""The tabu list T (section 4.6). Its entries are arcs: pairs of a job and its successor.

A move makes one of the arcs that it breaks tabu. The move that would undo it creates that arc at the end of
the block that it brings forward, so that is the arc to look up.
"""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.sequencing.exchange import Exchange, is_adjacent
from schedlab_solvers.shared.jit import inlined
from schedlab_solvers.shared.records import item


class Tabu(NamedTuple):
    until: Ints  # by predecessor and successor, the last tick at which the arc is tabu
    now: int  # the present tick; at 0 nothing is tabu
    aspiration: int  # a move to a cost below this is allowed all the same
    any_arc: bool  # look up every arc that a move creates, which is stricter than the paper


NO_TABU = Tabu(np.zeros((1, 1), np.int64), 0, 0, False)


def tabu_arc(job: Ints, move: Exchange) -> tuple[int, int]:
    """The arc that becomes tabu: out of a job that is swapped or moved forwards, into one that is moved back."""
    return job[move.first_stop - 1], job[move.first_stop]


@inlined
def is_tabu(job: Ints, move: Exchange, tabu: Tabu) -> bool:
    if tabu.now == 0:
        return False
    if _is_listed(job, move.stop - 1, move.first if is_adjacent(move) else move.first_stop, tabu):
        return True
    if not tabu.any_arc:
        return False
    if _is_listed(job, move.first - 1, move.second, tabu) or _is_listed(job, move.first_stop - 1, move.stop, tabu):
        return True
    return not is_adjacent(move) and _is_listed(job, move.second - 1, move.first, tabu)


@inlined
def _is_listed(job: Ints, source: int, target: int, tabu: Tabu) -> bool:
    """Is the arc from the job at one position to the job at another tabu?"""
    return bool(tabu.until[np.uint64(item(job, source)), np.uint64(item(job, target))] >= tabu.now)
