"""Rounds of search on a whole sequence, each from a fresh start and longer than the last.

A round breeds a population. Its members take turns at a few kicks, half of which graft in a stretch of another
member. A member is replaced only by its own better offspring, so the population stays diverse until it has
little left to gain. Short runs thus converge early and long ones search widely, without knowing the time limit.

Where few jobs are late, a second population begins on an eased problem and follows that as it tightens to the
real one. So do some single sequences, by annealing. That reaches optima which fresh starts rarely find.
"""

from collections.abc import Callable, Generator, Iterator
from threading import Lock

from schedlab_instances.model.parameters import Params
from schedlab_instances.model.schedule import Ints
from schedlab_solvers.sequencing.iterated_search import Members, new_members
from schedlab_solvers.sequencing.priced import NO_LIMIT
from schedlab_solvers.sequencing.problem import SequencingProblem
from schedlab_solvers.shared.incumbent import Incumbent, offer
from schedlab_solvers.shared.rng import Stream, numpy_random, uniform

LARGEST_POPULATION = 60
_GROWTH = 1.5  # of the population, from one round to the next
_PATIENCE = 3  # generations without progress that end a round
_PROGRESS = 0.1  # a generation that improves this share of the members is progress, as is a better best
_MOST_EASING = 2.0
_COMMON_EASING, _EASING_SPREAD = (-0.75, 1.5), 0.8  # for an annealing: of all jobs, and of each around that
_FROM_BEST = 0.5  # the share of the annealings that start from the incumbent
_STAGES = ((0.3, 1.0), (0.18, 1.0), (0.1, 0.5), (0.06, 0.0), (0.03, 0.0))  # temperature, and share of the easing
_STAGE_KICKS = 6  # for each job
_NEAR, _POLISHING_STAGES, _POLISHING_TEMPERATURE = 1.02, 8, 0.15  # for a result within this factor of the best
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

    def steps(self, number: int) -> Iterator[int]:
        """Yields the kicks of each step; the caller decides when to stop."""
        size = round(min(self._params["population"] * _GROWTH ** min(number, 20), LARGEST_POPULATION))
        members = yield from self._breed(size, easings=[0])
        if members.costs.min() > self._best.cost:
            worst = members.costs.argmax()
            members.sequences[worst], members.costs[worst] = self._best_sequence(), NO_LIMIT
            yield from self._generations(members, is_real=True)
        easing = _MOST_EASING * uniform(self._stream)
        if self._best.cost < self._problem.easing_pays_below:
            yield from self._breed(size, [easing, easing / 2, 0])
            for _ in range(size):
                yield from self._anneal()

    def _anneal(self) -> Iterator[int]:
        """One sequence cools while a problem with randomly eased jobs tightens to the real one."""
        stream, n = self._stream, self._problem.n
        random = numpy_random(stream)
        easing = random.normal(random.uniform(*_COMMON_EASING), _EASING_SPREAD, n)
        members = new_members([self._best_sequence() if uniform(stream) < _FROM_BEST else self._construct(stream)])
        for temperature, share in _STAGES:
            self._problem.ease(self._window.line, share * easing)
            members.costs[:] = NO_LIMIT
            yield self._improve(members, _STAGE_KICKS * n, not share, temperature)
        if members.costs[0] <= _NEAR * self._best.cost:
            for _ in range(_POLISHING_STAGES):
                yield self._improve(members, _STAGE_KICKS * n, True, _POLISHING_TEMPERATURE)

    def _breed(self, size: int, easings: list[float]) -> Generator[int, None, Members]:
        sequences = []
        for _ in range(size):
            sequences.append(self._construct(self._stream))
            yield 0
        members = new_members(sequences)
        for easing in easings:
            self._problem.ease(self._window.line, easing)
            members.costs[:] = NO_LIMIT
            yield self._improve(members, 0, is_real=not easing)
            yield from self._generations(members, is_real=not easing)
        return members

    def _generations(self, members: Members, is_real: bool) -> Iterator[int]:
        failures = 0
        while failures < _PATIENCE:
            before = members.costs.copy()
            yield self._improve(members, self._params["kicks"], is_real)
            has_gained = members.costs.min() < before.min() or (members.costs < before).mean() > _PROGRESS
            failures = 0 if has_gained else failures + 1

    def _improve(self, members: Members, kicks: int, is_real: bool, temperature: float = 0.0) -> int:
        search = self._search._replace(temperature=temperature)
        self._window.improve(self._window.line, search, members, kicks, self._best.clock)
        leader = members.costs.argmin()
        if is_real and members.costs[leader] < self._best.cost:
            with _INCUMBENT:
                offer(self._best, members.sequences[leader], float(members.costs[leader]))
        return len(members.costs) * max(1, kicks)

    def _best_sequence(self) -> Ints:
        with _INCUMBENT:
            return self._best.sequence.copy()
