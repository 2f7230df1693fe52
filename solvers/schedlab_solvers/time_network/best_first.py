"""The open branches of a search, taken best bound first, so that the bound falls even if the search does not finish.

The invariant is that every better schedule lies in an open branch or in the one in hand. A branch is plain data, and
exploring it gives its children. So another process can do that, and `open_branches` is all that a saved search needs.
"""

import heapq
import math
from collections.abc import Callable, Generator, Iterator, Sequence
from itertools import count
from typing import Any, Generic, NamedTuple, Protocol, TypeVar


class Bounded(Protocol):
    bound: float


BranchT = TypeVar("BranchT", bound=Bounded)
# Yields its effort, and returns the children: none if the branch is closed, and None if it cannot be split.
Exploration = Generator[int, None, Sequence[BranchT] | None]


class _Open(NamedTuple):
    """Sorts by highest bound, then by latest made."""

    negated_bound: float
    negated_ticket: int
    branch: Any


class BestFirst(Generic[BranchT]):
    def __init__(self, root: BranchT, explore: Callable[[BranchT], Exploration[BranchT]], most_open: float) -> None:
        self._explore, self._most_open = explore, most_open
        self._open: list[_Open] = []
        self._in_hand: BranchT | None = root
        self.explored = 0

    @property
    def bound(self) -> float:
        in_hand = self._in_hand.bound if self._in_hand else -math.inf
        return max(in_hand, -self._open[0].negated_bound if self._open else -math.inf)

    @property
    def open_branches(self) -> list[BranchT]:
        return [entry.branch for entry in self._open] + ([self._in_hand] if self._in_hand else [])

    @property
    def is_between_branches(self) -> bool:
        return self._in_hand is None

    def steps(self, split_root: Callable[[], Sequence[BranchT] | None]) -> Iterator[int]:
        """Yields the effort of each small piece of work. Ends early at a branch that cannot be split, or when full."""
        tickets, children = count(), split_root()
        while children is not None and len(self._open) < self._most_open:
            for child in children:
                heapq.heappush(self._open, _Open(-child.bound, -next(tickets), child))
            self._in_hand = None
            yield 0
            if not self._open:
                return
            branch = self._in_hand = heapq.heappop(self._open).branch
            self.explored += 1
            children = yield from self._explore(branch)
