"""What the search knows of any problem's sequence: its jobs and its setups.

Jobs stand at positions 1 to n. The dummy job n, at positions 0 and n + 1, is the machine's initial state
and the end of the sequence.
"""

from typing import Protocol

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.sequencing.exchange import Exchange, is_adjacent
from schedlab_solvers.shared.clock import Clock
from schedlab_solvers.shared.jit import inlined
from schedlab_solvers.shared.records import Records, item

_SAMPLED_ROWS = 500
_ROWS_PER_LOOK = 256  # between two looks at the clock: a few milliseconds of the largest matrix


class Line(Protocol):
    @property
    def job(self) -> Ints:
        """By position."""

    @property
    def setup(self) -> Ints:
        """By predecessor and successor."""

    @property
    def jobs(self) -> Records:
        """By job; has `position`."""

    @property
    def at(self) -> Records:
        """By position; has `arc`, the setup paid there."""


def window_setups(setup: Ints, jobs: Ints, into: Ints | int, out_of: Ints | int) -> Ints:
    """The matrix of a line of `jobs`. Its dummy has the setups `into` each job, and `out_of` each."""
    matrix = np.zeros((len(jobs) + 1, len(jobs) + 1), np.int64)
    matrix[:-1, :-1] = setup[jobs[:, None], jobs]
    matrix[-1, :-1], matrix[:-1, -1] = into, out_of
    return matrix


def whole_setups(setup: Ints, initial: Ints | int, clock: Clock) -> Ints | None:
    """The matrix of the line of all jobs, or None if the clock runs out while a large one is being copied."""
    n = len(setup)
    matrix = np.zeros((n + 1, n + 1), np.int64)
    for row in range(0, n, _ROWS_PER_LOOK):
        if row and not clock.remaining:
            return None
        matrix[:n, :n][row : row + _ROWS_PER_LOOK] = setup[row : row + _ROWS_PER_LOOK]
    matrix[n, :n] = initial
    return matrix


def seems_without_setups(setup: Ints) -> bool:
    """Judged by the first rows, for choices in which a wrong guess costs only speed."""
    return not setup[:_SAMPLED_ROWS].any()


def in_file_order(n: int) -> Ints:
    return np.array([n, *range(n), n])


@inlined
def setup_between(line: Line, source: int, target: int) -> int:
    """The setup from the job at one position to the job at another."""
    setup: int = line.setup[np.uint64(item(line.job, source)), np.uint64(item(line.job, target))]
    return setup


@inlined
def arc_change(line: Line, source: int, target: int) -> int:
    """How the setup at position `target` changes if it comes to follow the job at position `source`."""
    change: int = setup_between(line, source, target) - item(line.at, target).arc
    return change


@inlined
def exchange_setup_change(line: Line, first: int, middle: int, stop: int) -> int:
    return arc_change(line, first - 1, middle) + arc_change(line, stop - 1, first) + arc_change(line, middle - 1, stop)


@inlined
def swap_setup_change(line: Line, left: int, right: int) -> int:
    """For positions that are not adjacent."""
    into_left = arc_change(line, left - 1, right) + arc_change(line, right, left + 1)
    return into_left + arc_change(line, right - 1, left) + arc_change(line, left, right + 1)


@inlined
def setup_change(line: Line, move: Exchange) -> int:
    """For an exchange of adjacent blocks, or a swap."""
    if is_adjacent(move):
        return exchange_setup_change(line, move.first, move.second, move.stop)
    return swap_setup_change(line, move.first, move.second)
