"""A small population of sequences, recombined and improved: a memetic algorithm, after Xu, Lü and others (2014).

A round runs until its population stops improving. Each later round starts afresh with more members,
so short runs converge early and long ones search widely, without knowing the time limit. A child that is close
to a member competes with that member alone, which keeps the population diverse.

Between two rounds, a population may start on an eased problem and follow it as it tightens to the real one.
That reaches optima which fresh starts on the real problem rarely find. Only costs of the real problem are
offered as results.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.shared.incumbent import Incumbent, offer
from schedlab_solvers.shared.jit import allocating_kernel
from schedlab_solvers.shared.rng import Stream, below
from schedlab_solvers.shared.threads import in_threads

_GROWTH = 1.5  # of the population, from one round to the next
LARGEST_POPULATION = 60
_PATIENCE = 5  # children per member without a better best before a round ends
_EASED_PATIENCE = 3  # an eased problem need not be solved as well
_CLOSE = 0.1  # sequences that differ in a smaller share of arcs compete for one place


class Member(NamedTuple):
    cost: float
    sequence: Ints


@dataclass(frozen=True)
class Evolution:
    construct: Callable[[], Ints]
    improve: Callable[[Ints, float], float]  # in place, at an easing; returns the cost there
    easings: Callable[[], Sequence[float]]  # for the next eased round, falling, if any; 0 is the real problem
    stream: Stream
    best: Incumbent
    threads: int  # that call `improve` at the same time, for one population

    def generations(self, population: int, rounds: int | None) -> Iterator[None]:
        """Yields after each improved sequence; the caller decides when to stop."""
        size = float(population)
        for index in count() if rounds is None else range(rounds):
            if index and (easings := self.easings()):
                yield from self._round(population, easings)
            yield from self._round(round(size), ())
            size = min(size * _GROWTH, LARGEST_POPULATION)

    def _round(self, size: int, easings: Sequence[float]) -> Iterator[None]:
        sequences: Iterable[Ints] = (self.construct() for _ in range(size))
        for easing in (*easings, 0):
            members = []
            for member in self._improved(sequences, easing):
                members.append(member)
                yield
            yield from self._breed(members, easing)
            sequences = [member.sequence for member in members]

    def _breed(self, members: list[Member], easing: float) -> Iterator[None]:
        size, patience = len(members), _EASED_PATIENCE if easing else _PATIENCE
        least, failures = min(member.cost for member in members), 0

        def children() -> Iterator[Ints]:
            while least > 0 and failures < patience * size:
                mother = below(self.stream, size)
                father = (mother + 1 + below(self.stream, size - 1)) % size
                yield crossover(self.stream, members[mother].sequence, members[father].sequence)

        for child in self._improved(children(), easing):
            _admit(members, child)
            failures = 0 if child.cost < least else failures + 1
            least = min(least, child.cost)
            yield

    def _improved(self, sequences: Iterable[Ints], easing: float) -> Iterator[Member]:
        def improved(sequence: Ints) -> Member:
            return Member(self.improve(sequence, easing), sequence)

        for member in in_threads((partial(improved, sequence) for sequence in sequences), self.threads):
            if not easing:
                offer(self.best, member.sequence, member.cost)
            yield member


def _admit(members: list[Member], child: Member) -> None:
    distances = [arcs_missing(child.sequence, member.sequence) for member in members]
    rival = int(np.argmin(distances))
    if distances[rival] > _CLOSE * len(child.sequence):
        rival = max(range(len(members)), key=lambda index: members[index].cost)
    if child.cost <= members[rival].cost:
        members[rival] = child


@allocating_kernel
def crossover(stream: Stream, mother: Ints, father: Ints) -> Ints:
    """Linear order crossover: a stretch of the mother stays in place, the rest follows the father's order."""
    n = len(mother)
    length = n // 4 + below(stream, n // 2 + 1)
    first = min(max(below(stream, n + 1) - length // 2, 0), n - length)
    child = mother.copy()
    kept = np.zeros(n, np.bool_)
    for position in range(first, first + length):
        kept[mother[position]] = True
    position = 0
    for job in father:
        if not kept[job]:
            if position == first:
                position += length
            child[position] = job
            position += 1
    return child


@allocating_kernel
def arcs_missing(one: Ints, other: Ints) -> int:
    """How many pairs of consecutive jobs in one sequence are not consecutive in the other."""
    successor = one.copy()
    successor[one[-1]] = -1
    for position in range(len(one) - 1):
        successor[one[position]] = one[position + 1]
    missing = 0
    for position in range(len(other) - 1):
        missing += successor[other[position]] != other[position + 1]
    return missing
