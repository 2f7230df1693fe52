"""Chooses the shape of the search from the length of the sequence and the time that there is.

A short sequence goes to a population at once. A long one starts from the relaxed problem and is improved in
windows. It gets a population only if the time would do for several generations of it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, count, islice
from typing import Any

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.sequencing.evolution import Construct, Evolution
from schedlab_solvers.sequencing.problem import SequencingProblem
from schedlab_solvers.sequencing.windows import WindowSearch
from schedlab_solvers.shared.incumbent import Incumbent, offer
from schedlab_solvers.shared.rng import Stream, new_stream, next_bits
from schedlab_solvers.shared.threads import in_threads
from schedlab_solvers.solver import Request

_RELAXED_SHARE = 0.3  # of the time limit, at most, for the relaxed problem
_MEMBER_PASSES = 30  # make a long sequence a member of a population: further ones gain little
_MEMBERS_AFFORDED = 3  # a population pays once the time would do for this many times its members
# Without a time limit, these keep a large instance from taking hours.
_ROUND_EFFORT = 4_000_000  # of a population, in kicks × jobs
_ROUND_KICKS = 20_000  # in windows


def passes_without_limit(request: Request[Any], jobs: int) -> int | None:
    """How many passes over windows a run makes if it has no time limit, and else None."""
    if request.time_limit is not None:
        return None
    return 1 + int(request.params["rounds"] * min(_MEMBER_PASSES, _ROUND_KICKS / jobs))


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
        if self.best.cost == 0 or not clock.remaining:
            return
        is_short = self.problem.n <= self.request.params["window"]
        for _ in self._short(start, stream) if is_short else self._long(start, stream):
            yield
            if self.best.cost == 0 or not clock.remaining:
                return

    def _short(self, start: Ints, stream: Stream) -> Iterator[None]:
        problem, params, best = self.problem, self.request.params, self.best
        # One descent from the relaxed start is a good early answer. It also lets a tiny rehearsal reach all kernels.
        offer(best, start, next(WindowSearch(problem, params, stream, best.clock, 1).passes(start, 0)))
        yield from self._rounds(stream, None)

    def _rounds(self, stream: Stream, construct: Construct | None) -> Iterator[None]:
        problem, params, best, threads = self.problem, self.request.params, self.best, self.request.threads
        idle = [Evolution(problem, params, new_stream(next_bits(stream)), best, construct) for _ in range(threads)]
        has_limit = self.request.time_limit is not None
        numbers = count() if has_limit else range(params["rounds"])
        if threads == 1:
            effort = 0
            for kicks in chain.from_iterable(map(idle[0].round, numbers)):
                yield
                effort += kicks * problem.n
                if not has_limit and effort > params["rounds"] * _ROUND_EFFORT:
                    return
            return

        def whole_round(number: int) -> None:
            evolution = idle.pop()  # each thread needs a line of its own
            for _ in evolution.round(number):
                if self._is_over():
                    break
            idle.append(evolution)

        yield from in_threads((partial(whole_round, number) for number in numbers), threads)

    def _is_over(self) -> bool:
        return self.best.cost == 0 or not self.best.clock.remaining

    def _long(self, start: Ints, stream: Stream) -> Iterator[None]:
        params, best, n = self.request.params, self.best, self.problem.n
        search = WindowSearch(self.problem, params, stream, best.clock, self.request.threads)
        sequence, last_pass = start.copy(), passes_without_limit(self.request, n)
        for passes, cost in enumerate(search.passes(sequence, kicks_per_job=1), 1):
            offer(best, sequence, cost)
            yield
            if passes == last_pass:
                return
            if last_pass is None and passes == _MEMBER_PASSES and self._affords_a_population():
                break

        def construct() -> Ints:
            member = start.copy()
            list(islice(search.passes(member, kicks_per_job=1), _MEMBER_PASSES))
            return member

        yield from self._rounds(stream, construct)

    def _affords_a_population(self) -> bool:
        """Asked when the time so far is that of one member."""
        clock = self.best.clock
        return bool(clock.remaining > _MEMBERS_AFFORDED * self.request.params["population"] * clock.seconds)
