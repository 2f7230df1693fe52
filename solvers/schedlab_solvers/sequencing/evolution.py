"""Rounds of search on a whole sequence, each from a fresh start and longer than the last.

Most rounds breed a population. Its members take turns at a few kicks, half of which graft in a stretch of another
member. A member is replaced only by its own better offspring, so the population stays diverse until it has
little left to gain. Short runs thus converge early and long ones search widely, without knowing the time limit.

Where few jobs are late, one long annealing run does better. It begins on an eased problem and follows that as it
tightens to the real one, which reaches optima that fresh starts rarely find.
"""

import math
from collections.abc import Callable, Iterator
from threading import Lock

import numpy as np

from schedlab_instances.model.parameters import Params
from schedlab_instances.model.schedule import Ints
from schedlab_solvers.sequencing.iterated_search import Members, new_members
from schedlab_solvers.sequencing.priced import NO_LIMIT
from schedlab_solvers.sequencing.problem import SequencingProblem
from schedlab_solvers.shared.incumbent import Incumbent, offer
from schedlab_solvers.shared.rng import Stream, uniform

LARGEST_POPULATION = 60
_GROWTH = 1.5  # of the population, from one round to the next
_PATIENCE = 3  # generations without progress that end a round
_PROGRESS = 0.1  # a generation that improves this share of the members is progress, as is a better best
_ANNEALING_KICKS = 300  # for each member that the round's population has
_STAGES = 16  # of the annealing
_FIRST_HEAT, _LAST_HEAT = 2.0, 0.5  # times the parameter `temperature`
_MOST_EASING = 3.0
_INCUMBENT = Lock()
Construct = Callable[[Stream], Ints]  # makes a member


class Round:
    """Rounds may run in several threads. They meet in the incumbent, which joins a population once that has settled."""

    def __init__(
        self, problem: SequencingProblem, params: Params, stream: Stream, best: Incumbent, construct: Construct | None
    ) -> None:
        self._problem, self._params, self._stream, self._best = problem, params, stream, best
        self._window = window = problem.whole()
        self._search = window.new_search(params, stream)
        self._construct = construct or (lambda stream: problem.random_sequence(window.line, stream, best.clock))
        self._least = math.inf  # the exact cost of this round's best

    def steps(self, number: int) -> Iterator[int]:
        """Yields the kicks of each step; the caller decides when to stop."""
        size = round(min(self._params["population"] * _GROWTH ** min(number, 20), LARGEST_POPULATION))
        yield from self._breed(size)
        if self._best.cost < self._problem.easing_pays_below:
            yield from self._anneal(int(_ANNEALING_KICKS * size))

    def _breed(self, size: int) -> Iterator[int]:
        sequences = []
        for _ in range(size):
            sequences.append(self._construct(self._stream))
            yield 0
        members = new_members(sequences)
        yield self._improve(members, 0, temperature=0)
        yield from self._generations(members)
        if self._least > self._best.cost:
            worst = members.costs.argmax()
            members.sequences[worst], members.costs[worst] = self._best_sequence(), NO_LIMIT
            yield from self._generations(members)

    def _generations(self, members: Members) -> Iterator[int]:
        failures = 0
        while failures < _PATIENCE:
            before = members.costs.copy()
            yield self._improve(members, self._params["kicks"], temperature=0)
            has_gained = members.costs.min() < before.min() or (members.costs < before).mean() > _PROGRESS
            failures = 0 if has_gained else failures + 1

    def _anneal(self, kicks: int) -> Iterator[int]:
        sequence = self._construct(self._stream)
        first_easing = _MOST_EASING * max(0.0, 1.5 * uniform(self._stream) - 0.5)  # a third of the runs have none
        for done in np.linspace(0, 1, _STAGES):
            self._problem.ease(self._window.line, first_easing * max(0.0, 1 - 2 * done))
            temperature = self._params["temperature"] * _FIRST_HEAT ** (1 - done) * _LAST_HEAT**done
            yield self._improve(new_members([sequence]), kicks // _STAGES, temperature)
            sequence = self._search.current[1:-1].copy()

    def _improve(self, members: Members, kicks: int, temperature: float) -> int:
        search = self._search._replace(temperature=float(temperature))
        least_before = members.costs.min()
        self._window.improve(self._window.line, search, members, kicks, self._best.clock)
        if members.costs.min() < least_before:
            leader = members.sequences[members.costs.argmin()]
            self._least = min(self._least, cost := self._problem.cost(leader))
            with _INCUMBENT:
                offer(self._best, leader, cost)
        return len(members.costs) * max(1, kicks)

    def _best_sequence(self) -> Ints:
        with _INCUMBENT:
            return self._best.sequence.copy()
