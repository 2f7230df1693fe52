"""Rounds of search on a whole sequence, each from a fresh start and longer than the last.

Most rounds breed a population. Its members take turns at a few kicks, half of which graft in a stretch of another
member. A member is replaced only by its own better offspring, so the population stays diverse until it has
little left to gain. Short runs thus converge early and long ones search widely, without knowing the time limit.

Where few jobs are late, one long annealing run does better. It begins on an eased problem and follows that as it
tightens to the real one, which reaches optima that fresh starts rarely find.
"""

from collections.abc import Callable, Iterator
from threading import Lock

import numpy as np

from schedlab_instances.model.parameters import Params
from schedlab_instances.model.schedule import Ints
from schedlab_solvers.sequencing.iterated_search import Members, new_members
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
Construct = Callable[[], Ints]  # makes a member


class Evolution:
    """One thread's rounds. Threads meet in the incumbent, which joins each population once that has settled."""

    def __init__(
        self,
        problem: SequencingProblem,
        params: Params,
        stream: Stream,
        best: Incumbent,
        construct: Construct | None = None,
    ) -> None:
        self._problem, self._params, self._stream, self._best = problem, params, stream, best
        self._window = problem.whole()
        self._search = self._window.new_search(params, stream)
        self._construct = construct or (lambda: problem.random_sequence(self._window.line, stream, best.clock))

    def round(self, number: int) -> Iterator[int]:
        """Yields the kicks of each step; the caller decides when to stop."""
        size = round(min(self._params["population"] * _GROWTH ** min(number, 20), LARGEST_POPULATION))
        yield from self._breed(size)
        if self._best.cost < self._problem.easing_pays_below:
            yield from self._anneal(int(_ANNEALING_KICKS * size))

    def _breed(self, size: int) -> Iterator[int]:
        members = new_members([self._construct() for _ in range(size)])
        yield self._improve(members, 0, temperature=0)
        yield from self._generations(members)
        if members.costs.min() > self._best.cost:
            with _INCUMBENT:
                worst = members.costs.argmax()
                members.sequences[worst], members.costs[worst] = self._best.sequence, self._best.cost
            yield from self._generations(members)

    def _generations(self, members: Members) -> Iterator[int]:
        failures = 0
        while failures < _PATIENCE:
            before = members.costs.copy()
            yield self._improve(members, self._params["kicks"], temperature=0)
            has_gained = members.costs.min() < before.min() or (members.costs < before).mean() > _PROGRESS
            failures = 0 if has_gained else failures + 1

    def _anneal(self, kicks: int) -> Iterator[int]:
        sequence, first_easing = self._construct(), _MOST_EASING * max(0.0, 1.5 * uniform(self._stream) - 0.5)
        for done in np.linspace(0, 1, _STAGES):
            easing = first_easing * max(0.0, 1 - 2 * done)
            self._problem.ease(self._window.line, easing)
            temperature = self._params["temperature"] * _FIRST_HEAT ** (1 - done) * _LAST_HEAT**done
            yield self._improve(new_members([sequence]), kicks // _STAGES, temperature, is_real=not easing)
            sequence = self._search.current[1:-1].copy()

    def _improve(self, members: Members, kicks: int, temperature: float, is_real: bool = True) -> int:
        search = self._search._replace(temperature=float(temperature))
        self._window.improve(self._window.line, search, members, kicks, self._best.clock)
        leader = members.costs.argmin()
        if is_real and members.costs[leader] < self._best.cost:
            with _INCUMBENT:
                offer(self._best, members.sequences[leader], float(members.costs[leader]))
        return len(members.costs) * max(1, kicks)
