"""Elitist iterated racing, after López-Ibáñez, Dubois-Lacoste, Pérez Cáceres, Birattari and Stützle (2016).

Candidates run on the same (instance, seed) pairs, which are known here by number. What runs next depends
only on earlier results, never on timing or on the number of workers, so a tuning can be replayed from its runs.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from schedlab.analysis import statistics
from schedlab.spec.keys.tune import Tune
from schedlab.spec.space import Space
from schedlab.tuning.racing.sampling import Candidate, Sampler
from schedlab.tuning.record import Step
from schedlab_instances.model.errors import InputError
from schedlab_instances.model.parameters import Params
from schedlab_instances.model.schedule import Floats

# For each (parameters, pair): the cost, lower being better and inf a failure, and the seconds taken.
Evaluate = Callable[[list[tuple[Params, int]]], list[tuple[float, float]]]
_QUIET_TESTS = 2  # without an elimination, after which a race has nothing more to tell


@dataclass
class Budget:
    total: float
    in_seconds: bool
    spent: float = 0.0
    runs: int = 0

    @property
    def runs_left(self) -> int:
        per_run = self.spent / self.runs if self.runs else 1.0
        return int((self.total - self.spent) / max(per_run, 1e-4) + 1e-9)


class IteratedRace:
    def __init__(self, space: Space, settings: Tune, evaluate: Evaluate) -> None:
        self._space, self._settings, self._evaluate = space, settings, evaluate
        self._random = np.random.RandomState(settings.seed)
        self._sampler = Sampler(space, self._random)
        self._size = int(2 + math.log2(len(space.axes)))  # both the races planned and the elites kept
        self._pairs = 0
        self.budget = Budget(settings.budget or settings.budget_seconds or 0, settings.budget is None)
        self.candidates: list[Candidate] = []
        self.elites: list[Candidate] = []
        self.steps: list[Step] = []

    def races(self) -> Iterator[None]:
        """Yields after each race; `elites[0]` is the winner so far."""
        first_test = self._settings.first_test
        self.elites = self.candidates[:] = self._sampler.first(1)
        if self.budget.in_seconds:  # to learn what a run costs
            self._run(self.elites, range(first_test))
        if self.budget.runs_left + self.budget.runs < 2 * first_test:
            raise InputError(f"tune: the budget must pay for at least {2 * first_test} runs")
        for race in range(1, 10**6):
            runs = self.budget.runs_left // max(1, self._size - race + 1)
            per_candidate = max(first_test + min(5, race), self._pairs + 1 if race > self._size else 0)
            reused = sum(min(len(elite.costs), per_candidate) for elite in self.elites)
            count = (runs + reused) // per_candidate - len(self.elites)
            if race > 1 and count < 1 and race >= self._size:
                return
            if newcomers := self._newcomers(max(count, race == 1), race):
                self.candidates += newcomers
                self.elites = self._race([*self.elites, *newcomers], race, runs)[: self._size]
                yield
            elif count > 0:
                return  # the space is used up

    def _newcomers(self, count: int, race: int) -> list[Candidate]:
        known = {repr(candidate.params) for candidate in self.candidates}
        if race == 1:
            return [candidate for candidate in self._sampler.first(count + 1) if repr(candidate.params) not in known][
                :count
            ]
        progress = min(race - 1, self._size - 1) / self._size
        return self._sampler.around(self.elites, count, race, progress, known) if count > 0 else []

    def _race(self, alive: list[Candidate], race: int, runs: int) -> list[Candidate]:
        """The survivors, best first. A new pair comes first, then the old ones shuffled, then new ones."""
        order = [self._pairs, *self._random.permutation(self._pairs).tolist()]
        self._pairs += 1
        # An elite is safe until the others have run on every pair that made it one.
        safe_until = {id(c): 1 + max((order.index(p) for p in c.costs if p in order), default=-1) for c in alive}
        done, quiet, stop_at = 0, 0, self.budget.runs + runs
        while len(alive) > self._size or done < max(self._settings.first_test, *safe_until.values()):
            # Several pairs at once when few candidates are left, to keep the workers busy.
            width = self._settings.first_test if not done else -(-self._settings.block // len(alive))
            order += range(self._pairs, self._pairs + done + width - len(order))
            allowed = self.budget.runs_left if not done else min(self.budget.runs_left, stop_at - self.budget.runs)
            while width and sum(pair not in c.costs for c in alive for pair in order[done : done + width]) > allowed:
                width -= 1
            if not width:
                break
            self._run(alive, order[done : done + width])
            done += width
            self._pairs = max(self._pairs, 1 + max(order[:done]))
            order = order[: max(done, self._pairs)]
            survivors = self._survivors(alive, order[:done], lambda c: done < safe_until[id(c)])  # noqa: B023
            quiet = quiet + 1 if len(survivors) == len(alive) and done >= max(safe_until.values()) else 0
            alive = survivors
            self.steps.append(
                Step(race=race, spent=self.budget.spent, alive=[self.candidates.index(c) + 1 for c in alive])
            )
            if quiet >= _QUIET_TESTS or len(alive) == 1:
                break
        return alive if done else self.elites

    def _run(self, candidates: Sequence[Candidate], pairs: Sequence[int]) -> None:
        wanted = [(candidate, pair) for pair in pairs for candidate in candidates if pair not in candidate.costs]
        measured = self._evaluate([(candidate.params, pair) for candidate, pair in wanted])
        for (candidate, pair), (cost, seconds) in zip(wanted, measured, strict=True):
            candidate.costs[pair], candidate.seconds[pair] = cost, seconds
            self.budget.spent += seconds if self.budget.in_seconds else 1
        self.budget.runs += len(wanted)

    def _survivors(
        self, alive: list[Candidate], pairs: list[int], is_safe: Callable[[Candidate], bool]
    ) -> list[Candidate]:
        scores = relative_scores(np.array([[candidate.costs[pair] for candidate in alive] for pair in pairs], float))
        ranked = statistics.ranks(scores)
        behind = ranked.sum(axis=0) - ranked.sum(axis=0).min()
        allowed = math.inf
        if len(pairs) >= self._settings.first_test and statistics.friedman(scores) < 1 - self._settings.confidence:
            allowed = statistics.conover_difference(ranked, self._settings.confidence) if len(alive) > 2 else 0
        order = np.lexsort((scores.mean(axis=0).round(statistics.DIGITS), behind))
        return [alive[index] for index in order if behind[index] <= allowed or is_safe(alive[index])]


def relative_scores(costs: Floats) -> Floats:
    """Percent behind each row's best; behind a best of zero, percent of its worst. A failure is worse than all."""
    finite = np.isfinite(costs)
    best = np.min(costs, axis=1, keepdims=True, where=finite, initial=np.inf)
    excess = np.where(finite, costs, 0) - np.where(finite, best, 0)
    worst = excess.max(axis=1, keepdims=True)
    scale = np.where(np.isfinite(best) & (best != 0), abs(best), np.where(worst > 0, worst, 1))
    scores: Floats = np.where(finite, 100 * excess / scale, 100 * worst / scale + 100)
    return scores
