"""The one kind of move on a sequence: two blocks of jobs change places."""

from typing import NamedTuple

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.shared.jit import inlined
from schedlab_solvers.shared.moves import exchange_blocks


class Exchange(NamedTuple):
    """The blocks at positions [first, first_stop) and [second, stop). What lies between them stays in order."""

    first: int
    first_stop: int
    second: int
    stop: int


NO_MOVE = Exchange(0, 0, 0, 0)


@inlined
def adjacent_blocks(first: int, middle: int, stop: int) -> Exchange:
    """The blocks [first, middle) and [middle, stop)."""
    return Exchange(first, middle, middle, stop)


@inlined
def swap(one: int, other: int) -> Exchange:
    """The jobs at two different positions."""
    left, right = min(one, other), max(one, other)
    return Exchange(left, left + 1, right, right + 1)


@inlined
def insertion(source: int, length: int, before: int) -> Exchange:
    """The block of `length` jobs at `source` goes before the job that is now at position `before`."""
    if before < source:
        return adjacent_blocks(before, source, source + length)
    return adjacent_blocks(source, source + length, before)


@inlined
def is_move(move: Exchange) -> bool:
    return move.stop != 0


@inlined
def is_adjacent(move: Exchange) -> bool:
    return move.first_stop == move.second


@inlined
def apply(sequence: Ints, move: Exchange) -> None:
    exchange_blocks(sequence, move.first, move.first_stop, move.second, move.stop)
