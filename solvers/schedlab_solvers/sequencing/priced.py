"""What each problem supplies to the search: the cost of its sequence, and of a move."""

from schedlab_solvers.sequencing.line import Line
from schedlab_solvers.shared.jit import generic

NO_LIMIT = 2**62  # above every cost


@generic
def refresh(line: Line, first: int) -> int:
    """Catch up after the jobs from position `first` on have changed; returns the cost."""
    raise NotImplementedError


@generic
def cost(line: Line) -> int:
    raise NotImplementedError


@generic
def exchange_cost(line: Line, first: int, middle: int, stop: int, limit: int) -> int:
    """The cost after exchanging [first, middle) and [middle, stop); any value ≥ `limit` if not below it."""
    raise NotImplementedError


@generic
def swap_cost(line: Line, left: int, right: int, limit: int) -> int:
    """The cost after swapping two jobs that are not adjacent; any value ≥ `limit` if not below it."""
    raise NotImplementedError
