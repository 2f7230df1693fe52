"""What the model-based tuner runs next. A round follows from the earlier rounds, their results and the seed alone.

1. The opening runs the given points and a Sobol sample.
2. Each round of the search fits the model, and runs batches of its proposals beside one of its best candidates.
3. The final race runs the model's best candidates on fresh pairs, and halves their number until one is left.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from schedlab.spec.keys.space import Sample
from schedlab.spec.keys.tune import Tune
from schedlab.spec.space import Space
from schedlab.tuning.model.batches import Batch, observations, scores
from schedlab.tuning.model.covariance import fitted_settings, prior_settings
from schedlab.tuning.model.finalists import best_of
from schedlab.tuning.model.geometry import Geometry
from schedlab.tuning.model.proposals import Proposer
from schedlab.tuning.model.rounds import Fit, PlannedBatch, Round
from schedlab.tuning.model.surrogate import Surrogate
from schedlab.tuning.trials import Candidate, Trials, given_points
from schedlab_instances.model.parameters import Params

_BATCH = 8  # candidates; fewer would tell little beyond their pair's offset, and more would see few instances
_SMALLEST_BATCH = 4
_ROUNDS = 36  # in a large budget; more gain little, and each leaves workers idle at its end
_RUNS_PER_REPEAT = 300  # after each so many runs, a batch gets one more pair, so that the model stays small
_OPENING_SHARE, _OPENING_PER_AXIS = 0.2, 3  # enough for a first fit; after that, proposals teach more than a sample
_FINAL_SHARE, _FINALISTS = 0.15, 4  # enough to expose a candidate that was merely lucky
_REFIT_GROWTH = 1.3  # of the observations, before the model's settings are fitted again
_LEADERS = 30  # from which the climbs start, and the finalists are picked
_IDLE_ROUNDS = 5  # without a new run, after which a deterministic solver has nothing left to try


class Planner:
    def __init__(self, space: Space, settings: Tune, trials: Trials, instances: int | None) -> None:
        self._space, self._settings, self._trials, self._budget = space, settings, trials, trials.budget
        self._geometry = Geometry(space)
        self._distinct_pairs = instances if settings.deterministic else None
        self._pairs_used = 0

    def next_round(self, rounds: Sequence[Round], batches: Sequence[Batch]) -> Round:
        self._pairs_used = sum(len(batch.pairs) for batch in batches)
        is_opening = not rounds or (len(rounds) == 1 and self._budget.in_seconds)
        if is_opening and (opening := self._opening()):
            return self._round("opening", opening)

        last = rounds[-1]
        model, fit = self._model(batches, last.fit)
        candidates = self._trials.candidates
        means = model.mean(self._geometry.points([candidate.params for candidate in candidates]))
        leaders = [candidates[index] for index in np.argsort(means, kind="stable")[:_LEADERS]]
        if last.phase == "final" and last.budget == self._budget.total:
            rivals = batches[-1].candidates
            return self._final_stage(rivals, len(rivals) // 2, model, fit)

        runs_for_final = int(_FINAL_SHARE * (self._budget.runs + self._budget.runs_left))
        runs_for_search = self._budget.runs_left - runs_for_final
        is_idle = len(rounds) > _IDLE_ROUNDS and rounds[-_IDLE_ROUNDS].runs_before == self._budget.runs
        if runs_for_search < _SMALLEST_BATCH or is_idle:
            return self._final_stage(leaders, _FINALISTS, model, fit)
        random = np.random.RandomState([self._settings.seed, len(rounds)])
        return self._round("search", self._search(runs_for_search, leaders, model, random), leaders[:1], fit)

    def _opening(self) -> list[PlannedBatch]:
        budget, given = self._budget, given_points(self._space, self._settings)
        if budget.in_seconds and not budget.runs:  # to learn what a run costs
            size = _SMALLEST_BATCH
        else:
            usual = min(_OPENING_SHARE * budget.runs_left, 2 * _BATCH + _OPENING_PER_AXIS * len(self._space.axes))
            size = int(min(max(usual, _BATCH, len(given) + 1), budget.runs + max(0, budget.runs_left // 2)))
        sampled = self._space.sample(Sample(count=size, seed=self._settings.seed))
        points = (given + [params for params in sampled if params not in given])[budget.runs : size]
        # A stretch of a Sobol sequence covers the space evenly, while every second point lies in one half of it.
        cuts = np.linspace(0, len(points), math.ceil(len(points) / _BATCH) + 1).round().astype(int)
        return [self._batch(points[start:stop], 1) for start, stop in pairwise(cuts)]

    def _model(self, batches: Sequence[Batch], fit: Fit | None) -> tuple[Surrogate, Fit]:
        observed = observations(self._geometry, batches, scores(batches))
        if fit is None or len(observed.scores) >= _REFIT_GROWTH * fit.observations:
            start = np.array(fit.settings) if fit else prior_settings(len(self._space.axes))
            settings = fitted_settings(self._geometry, observed, start)
            fit = Fit(settings=settings.tolist(), observations=len(observed.scores))
        return Surrogate(self._geometry, observed, np.array(fit.settings)), fit

    def _search(
        self, most_runs: int, leaders: list[Candidate], model: Surrogate, random: np.random.RandomState
    ) -> list[PlannedBatch]:
        budget = self._budget
        runs = min(most_runs, max(self._settings.block or 0, _BATCH, (budget.runs + budget.runs_left) // _ROUNDS))
        repeats = min(1 + budget.runs // _RUNS_PER_REPEAT, max(1, runs // _BATCH))
        count = max(1, round(runs / (_BATCH * repeats)))
        size = min(_BATCH, most_runs // (count * repeats))
        anchors = [leaders[number % len(leaders)].params for number in range(count)]
        proposer = Proposer(self._geometry, model, [leader.params for leader in leaders], random)
        # Where a small space leaves a batch short of candidates, they get more pairs.
        return [self._batch(members, size * repeats // len(members)) for members in proposer.batches(anchors, size)]

    def _final_stage(self, rivals: list[Candidate], count: int, model: Surrogate, fit: Fit) -> Round:
        """The defaults can enter at any stage, since a winner must be better than they are."""
        first = self._trials.candidates[0]
        pool = [*rivals, first] if first.params == self._space.defaults and first not in rivals else rivals
        count = min(count, len(pool), self._budget.runs_left // 2)
        if count < 2:
            return self._round("end", [], best_of(pool, 1, model, self._geometry), fit)
        finalists = best_of(pool, count, model, self._geometry)
        stages_left = int(math.log2(count))
        pairs = self._budget.runs_left // (stages_left * count)
        return self._round("final", [self._batch([one.params for one in finalists], pairs)], finalists, fit)

    def _batch(self, members: Sequence[Params], pair_count: int) -> PlannedBatch:
        pairs = list(range(self._pairs_used, self._pairs_used + pair_count))
        if self._distinct_pairs:
            pairs = [pair % self._distinct_pairs for pair in pairs[: self._distinct_pairs]]
        self._pairs_used += len(pairs)
        tuned = [{name: params[name] for name in self._space.names} for params in members]
        return PlannedBatch(candidates=tuned, pairs=pairs)

    def _round(
        self, phase: Any, batches: list[PlannedBatch], leaders: Sequence[Candidate] = (), fit: Fit | None = None
    ) -> Round:
        return Round(
            phase=phase,
            budget=self._budget.total,
            runs_before=self._budget.runs,
            batches=batches,
            leaders=[self._trials.number(leader) for leader in leaders],
            fit=fit,
        )
