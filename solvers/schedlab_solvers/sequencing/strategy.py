"""Chooses the shape of the search from the length of the sequence and the time that there is.

A short sequence goes to a population at once. A long one starts from the relaxed problem and is improved in
windows. It gets a population only if the time would do for several generations of it.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate, chain, count
from typing import Any

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.sequencing.evolution import Construct, Round
from schedlab_solvers.sequencing.problem import SequencingProblem
from schedlab_solvers.sequencing.windows import WindowSearch
from schedlab_solvers.shared.incumbent import Incumbent, offer
from schedlab_solvers.shared.rng import Stream, new_stream, next_bits
from schedlab_solvers.shared.threads import in_threads
from schedlab_solvers.solver import Request

_RELAXED_SHARE = 0.3  # of the time limit, at most, for the relaxed problem
_FIRST_PASSES = 4  # give an early answer, and show what a pass costs
_SETTLING_PASSES = 30  # further passes gain little
_MEMBER_PASSES = 6  # make a long sequence a member of a population
_POPULATION_EFFORT = 25  # what a population needs on the length of one window, in times of the first passes
# Without a time limit, these keep a large instance from taking hours.
_ROUND_EFFORT = 4_000_000  # of a population, in kicks × jobs
_ROUND_KICKS = 20_000  # in windows


def passes_without_limit(request: Request[Any], jobs: int) -> int | None:
    """How many passes over windows a run makes if it has no time limit, and else None."""
    if request.time_limit is not None:
        return None
    return 1 + int(request.params["rounds"] * min(_SETTLING_PASSES, _ROUND_KICKS / jobs))


@dataclass(frozen=True)
class Strategy:
    problem: SequencingProblem
    request: Request[Any]
    best: Incumbent

    def steps(self) -> Iterator[None]:
        """Yields after each improved sequence or pass, until the cost is zero or the time or rounds are used up."""
        stream = new_stream(self.request.seed, self.request.stream)
        clock = self.best.clock
        start = self.problem.relaxed_sequence(clock.within(_RELAXED_SHARE * clock.remaining))
        offer(self.best, start, self.problem.cost(start))
        yield
        if self._is_over():
            return
        is_short = self.problem.n <= self.request.params["window"]
        for _ in self._short(start, stream) if is_short else self._long(start, stream):
            yield
            if self._is_over():
                return

    def _short(self, start: Ints, stream: Stream) -> Iterator[None]:
        problem, params, best = self.problem, self.request.params, self.best
        # One descent from the relaxed start is a good early answer. It also lets a tiny rehearsal reach all kernels.
        offer(best, start, next(WindowSearch(problem, params, stream, best.clock, 1).anneal(start, 1)))
        yield from self._rounds(stream, None)

    def _rounds(self, stream: Stream, construct: Construct | None) -> Iterator[None]:
        params, threads, has_limit = self.request.params, self.request.threads, self.request.time_limit is not None
        rounds = (
            Round(self.problem, params, new_stream(next_bits(stream)), self.best, construct).steps(number // threads)
            for number in (count() if has_limit else range(params["rounds"]))
        )
        if threads > 1:
            yield from in_threads((partial(self._finish, steps) for steps in rounds), threads)
            return
        for kicks in accumulate(chain.from_iterable(rounds)):
            yield
            if not has_limit and kicks * self.problem.n > params["rounds"] * _ROUND_EFFORT:
                return

    def _finish(self, steps: Iterator[int]) -> None:
        for _ in steps:
            if self._is_over():
                return

    def _is_over(self) -> bool:
        return self.best.cost == 0 or not self.best.clock.remaining

    def _long(self, start: Ints, stream: Stream) -> Iterator[None]:
        search = WindowSearch(self.problem, self.request.params, stream, self.best.clock, self.request.threads)
        if passes := passes_without_limit(self.request, self.problem.n):
            yield from self._anneal(search, passes)
            return
        yield from self._anneal(search, _FIRST_PASSES)
        if not self._affords_a_population():
            yield from self._anneal(search, math.inf)
            return

        def construct(own_stream: Stream) -> Ints:
            member = start.copy()
            list(replace(search, stream=own_stream, threads=1).anneal(member, _MEMBER_PASSES))
            return member

        yield from self._anneal(search, _SETTLING_PASSES)
        yield from self._rounds(stream, construct)

    def _anneal(self, search: WindowSearch, passes: float) -> Iterator[None]:
        sequence = self.best.sequence.copy()
        for cost in search.anneal(sequence, passes):
            offer(self.best, sequence, cost)
            yield

    def _affords_a_population(self) -> bool:
        """Asked after the first passes. With more jobs, a population needs more kicks for each, and slower ones."""
        clock, windows = self.best.clock, self.problem.n / self.request.params["window"]
        return bool(clock.remaining > _POPULATION_EFFORT * windows**2 * clock.seconds)
