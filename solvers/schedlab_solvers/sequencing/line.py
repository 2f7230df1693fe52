"""What the search knows of any problem's sequence: its jobs and its setups.

Jobs stand at positions 1 to n. The dummy job n, at positions 0 and n + 1, is the machine's initial state
and the end of the sequence.
"""

from typing import Protocol

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.sequencing.exchange import Exchange, is_adjacent
from schedlab_solvers.shared.jit import inlined
from schedlab_solvers.shared.records import Records, item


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
