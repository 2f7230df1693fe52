"""Chooses the shape of the search from the length of the sequence and the time that there is.

A short sequence goes to a population at once. A long one starts from the relaxed problem and is improved in
windows. It gets a population only if the time would do for several generations of it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.sequencing.evolution import Evolution
from schedlab_solvers.sequencing.problem import SequencingProblem
from schedlab_solvers.sequencing.search import new_search
from schedlab_solvers.sequencing.windows import WindowSearch
from schedlab_solvers.shared.incumbent import Incumbent, offer
from schedlab_solvers.shared.rng import Stream, new_stream, next_bits
from schedlab_solvers.solver import Request

_EASINGS = (2, 1, 0.5, 0.25)
_RELAXED_SHARE = 0.3  # of the time limit, at most, for the relaxed problem
_MEMBER_PASSES = 30  # make a long sequence a member of a population: further ones gain little
_CHILD_PASSES = 4  # a descent, and one pass with kicks for each length of window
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
        windows = [problem.whole() for _ in range(self.request.threads)]
        idle = [(window, new_search(window.line, params, new_stream(next_bits(stream)))) for window in windows]

        def improve(sequence: Ints, easing: float) -> float:
            window, search = idle.pop()  # each thread needs a line of its own
            problem.ease(window.line, easing)
            cost = window.improve(window.line, search, sequence, params["kicks"], best.clock)
            idle.append((window, search))
            return float(cost)

        evolution = Evolution(
            lambda: problem.random_sequence(windows[0].line, stream, best.clock),
            improve,
            lambda: _EASINGS if best.cost < problem.easing_pays_below else (),
            stream,
            best,
            self.request.threads,
        )
        if self.request.time_limit is None:
            most = 1 + params["rounds"] * _ROUND_EFFORT // (problem.n * (params["kicks"] + problem.n // 4))
            yield from islice(evolution.generations(params["population"], params["rounds"]), most)
        else:
            yield from evolution.generations(params["population"], None)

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

        def improve(child: Ints, _easing: float) -> float:
            kicks_per_job = params["kicks"] / n / (_CHILD_PASSES - 1)
            return list(islice(search.passes(child, kicks_per_job), _CHILD_PASSES))[-1]

        evolution = Evolution(construct, improve, lambda: (), stream, best, threads=1)  # the windows have the threads
        yield from evolution.generations(params["population"], None)

    def _affords_a_population(self) -> bool:
        """Asked when the time so far is that of one member."""
        clock = self.best.clock
        return bool(clock.remaining > _MEMBERS_AFFORDED * self.request.params["population"] * clock.seconds)
