"""What every tuner keeps: its candidates, their runs and the budget.

Candidates run on shared (instance, seed) pairs, which a tuner knows only by number. What a tuner runs next depends
on earlier results alone, never on timing or on the number of workers, so a tuning can be replayed from its runs.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from schedlab.analysis.tuning_record import Step
from schedlab.spec.keys.tune import Tune
from schedlab.spec.space import Space
from schedlab_instances.model.parameters import Params
from schedlab_instances.model.schedule import Floats

# For each (parameters, pair): the cost, lower being better and inf a failure, and the seconds taken.
Evaluate = Callable[[list[tuple[Params, int]]], list[tuple[float, float]]]
_SHORTEST_RUN = 1e-4  # seconds; runs that report no time must not make the budget endless
_FAILURE_POINTS = 100  # beyond the pair's worst result


@dataclass(eq=False)
class Candidate:
    params: Params
    race: int  # the race or round that it was proposed for
    costs: dict[int, float] = field(default_factory=dict)  # by pair; inf if the run failed
    seconds: dict[int, float] = field(default_factory=dict)


@dataclass
class Budget:
    total: float
    in_seconds: bool
    spent: float = 0.0
    runs: int = 0

    @classmethod
    def of(cls, settings: Tune) -> "Budget":
        return cls(settings.budget or settings.budget_seconds or 0, in_seconds=settings.budget is None)

    @property
    def unit(self) -> str:
        return "solver seconds" if self.in_seconds else "runs"

    def price(self, seconds: float) -> float:
        """Of one run."""
        return seconds if self.in_seconds else 1

    @property
    def runs_left(self) -> int:
        """For a budget in seconds, an estimate from the runs so far."""
        per_run = self.spent / self.runs if self.runs else 1.0
        return int((self.total - self.spent) / max(per_run, _SHORTEST_RUN) + 1e-9)


class Trials:
    def __init__(self, budget: Budget, evaluate: Evaluate) -> None:
        self.budget, self._evaluate = budget, evaluate
        self.candidates: list[Candidate] = []
        self.steps: list[Step] = []
        self._numbers: dict[Candidate, int] = {}

    def enter(self, candidates: Iterable[Candidate]) -> None:
        for candidate in candidates:
            self.candidates.append(candidate)
            self._numbers[candidate] = len(self.candidates)

    def number(self, candidate: Candidate) -> int:
        """Its place in the order of entry, counted from 1."""
        return self._numbers[candidate]

    def run(self, wanted: Sequence[tuple[Candidate, int]]) -> None:
        """Run each candidate on its pair, all at once, and charge the budget."""
        measured = self._evaluate([(candidate.params, pair) for candidate, pair in wanted])
        for (candidate, pair), (cost, seconds) in zip(wanted, measured, strict=True):
            candidate.costs[pair], candidate.seconds[pair] = cost, seconds
            self.budget.spent += self.budget.price(seconds)
        self.budget.runs += len(wanted)

    def note_step(self, race: int, alive: Sequence[Candidate]) -> None:
        self.steps.append(Step(race=race, spent=self.budget.spent, alive=[self.number(one) for one in alive]))


def given_points(space: Space, settings: Tune) -> list[dict[str, Any]]:
    """The defaults and the initial configurations, as far as they are allowed."""
    points = [space.defaults, *map(space.completed, settings.initial)]
    return list({repr(params): params for params in points if space.allows(params)}.values())


def missing_runs(candidates: Sequence[Candidate], pairs: Iterable[int]) -> list[tuple[Candidate, int]]:
    return [(candidate, pair) for pair in pairs for candidate in candidates if pair not in candidate.costs]


def relative_scores(costs: Floats) -> Floats:
    """Percent behind each row's best; behind a best of zero, percent of its worst. A failure is worse than all."""
    finite = np.isfinite(costs)
    best = np.min(costs, axis=1, keepdims=True, where=finite, initial=np.inf)
    excess = np.where(finite, costs, 0) - np.where(finite, best, 0)
    worst = excess.max(axis=1, keepdims=True)
    scale = np.where(np.isfinite(best) & (best != 0), abs(best), np.where(worst > 0, worst, 1))
    scores: Floats = np.where(finite, 100 * excess / scale, 100 * worst / scale + _FAILURE_POINTS)
    return scores
