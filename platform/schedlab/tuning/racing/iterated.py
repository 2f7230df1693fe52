"""Elitist iterated racing, after López-Ibáñez, Dubois-Lacoste, Pérez Cáceres, Birattari and Stützle (2016).

Each race sets the elites of the last one against new candidates drawn around them. Stored tunings are replayed
through this code, so the order of its random draws and of its runs must not change.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from schedlab.spec.keys.tune import Tune
from schedlab.spec.space import Space
from schedlab.tuning.racing.race import Race
from schedlab.tuning.racing.sampling import Sampler
from schedlab.tuning.trials import Candidate, Trials, given_points, missing_runs
from schedlab_instances.model.errors import InputError

_MOST_EXTRA_PAIRS = 5  # the paper plans μ + min(5, j) runs for each candidate of race j


class IteratedRace:
    def __init__(self, space: Space, settings: Tune, trials: Trials) -> None:
        self._settings, self._trials = settings, trials
        self._random = np.random.RandomState(settings.seed)
        self._given = given_points(space, settings)
        self._sampler = Sampler(space, self._given, self._random)
        self._planned_races = self._most_elites = int(2 + math.log2(len(space.axes)))
        self._race_numbers = count(1)
        self._pairs_used = 0
        self._elites: list[Candidate] = []

    def leaders(self, budgets: Sequence[float]) -> Iterator[Candidate]:
        """The best candidate after each race; the last one is the winner.

        Each of the rising budgets is spent in turn, so that a larger one goes on from the elites of a smaller one.
        """
        for total in budgets:
            self._trials.budget.total = total
            if not self._elites:
                self._start()
            yield from self._races()

    def _races(self) -> Iterator[Candidate]:
        for race in self._race_numbers:
            runs = self._trials.budget.runs_left // max(1, self._planned_races - race + 1)
            places = self._places_for_newcomers(race, runs)
            if places < 1 and race >= self._planned_races:
                return
            newcomers = self._newcomers(race, places)
            if newcomers:
                self._race(race, newcomers, runs)
                yield self._elites[0]
            elif places > 0:
                return  # the space is used up

    def _start(self) -> None:
        budget, first_test = self._trials.budget, self._settings.first_test
        self._elites = self._sampler.first(1)
        self._trials.enter(self._elites)
        if budget.in_seconds:  # to learn what a run costs
            self._trials.run(missing_runs(self._elites, range(first_test)))
        if budget.runs_left + budget.runs < 2 * first_test:
            raise InputError(f"tune: the budget must pay for at least {2 * first_test} runs")

    def _places_for_newcomers(self, race: int, runs: int) -> int:
        runs_each = self._settings.first_test + min(_MOST_EXTRA_PAIRS, race)
        if race > self._planned_races:  # a newcomer can win a last race only by running on all the elites' pairs
            runs_each = max(runs_each, self._pairs_used + 1)
        reused = sum(min(len(elite.costs), runs_each) for elite in self._elites)
        return (runs + reused) // runs_each - len(self._elites)

    def _newcomers(self, race: int, places: int) -> list[Candidate]:
        known = {repr(candidate.params) for candidate in self._trials.candidates}
        if race == 1:
            places = max(places, len(self._given) - 1, 1)
            return [one for one in self._sampler.first(places + 1) if repr(one.params) not in known][:places]
        if places < 1:
            return []
        progress = min(race - 1, self._planned_races - 1) / self._planned_races
        return self._sampler.around(self._elites, places, race, progress, known)

    def _race(self, number: int, newcomers: list[Candidate], runs: int) -> None:
        self._trials.enter(newcomers)
        new_pair, old_pairs = self._pairs_used, self._random.permutation(self._pairs_used).tolist()
        race = Race(number, self._trials, self._settings, [new_pair, *old_pairs])
        survivors = race.run([*self._elites, *newcomers], runs, self._most_elites)
        self._pairs_used = 1 + max([new_pair, *race.pairs])
        if race.pairs:
            self._elites = survivors[: self._most_elites]
