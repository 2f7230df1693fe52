"""In-place changes to a sequence."""

from typing import Any

from numpy.typing import NDArray

from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.shared.rng import Stream, below


@kernel
def copy_into(target: NDArray[Any], source: NDArray[Any]) -> None:
    """`target[:len(source)] = source`, which numba cannot compile without allocating."""
    for position in range(len(source)):
        target[position] = source[position]


@kernel
def insertion_sort(items: NDArray[Any], count: int) -> None:
    """Sort the first few items. numba's own sort allocates."""
    for filled in range(1, count):
        new, hole = items[filled], filled
        while hole and items[hole - 1] > new:
            items[hole], hole = items[hole - 1], hole - 1
        items[hole] = new


@kernel
def reverse(sequence: NDArray[Any], first: int, stop: int) -> None:
    for offset in range((stop - first) // 2):
        left, right = first + offset, stop - 1 - offset
        sequence[left], sequence[right] = sequence[right], sequence[left]


@kernel
def exchange_adjacent(sequence: NDArray[Any], first: int, middle: int, stop: int) -> None:
    """Exchange the blocks [first, middle) and [middle, stop). Every block insertion is such a move."""
    reverse(sequence, first, middle)
    reverse(sequence, middle, stop)
    reverse(sequence, first, stop)


@kernel
def exchange_blocks(sequence: NDArray[Any], first: int, first_stop: int, second: int, stop: int) -> None:
    """Exchange the blocks [first, first_stop) and [second, stop), leaving what lies between in order."""
    reverse(sequence, first, first_stop)
    reverse(sequence, first_stop, second)
    reverse(sequence, second, stop)
    reverse(sequence, first, stop)


@kernel
def double_bridge(stream: Stream, sequence: NDArray[Any], longest: int) -> None:
    """Exchange two random, disjoint blocks of at most `longest` jobs each."""
    n = len(sequence)
    if n < 2:
        return
    longest = max(1, min(longest, n // 2))
    first_length, second_length = 1 + below(stream, longest), 1 + below(stream, longest)
    places = n - first_length - second_length + 1
    one, other = below(stream, places), below(stream, places)
    first, second = min(one, other), max(one, other) + first_length
    exchange_blocks(sequence, first, first + first_length, second, second + second_length)
