"""One elitist race: all candidates run on the same pairs, and those that a test shows to be worse drop out."""

import math
from collections.abc import Sequence

import numpy as np

from schedlab.analysis import statistics
from schedlab.spec.keys.tune import Tune
from schedlab.tuning.trials import Candidate, Trials, missing_runs, relative_scores

_USUAL_BLOCK = 16  # runs between two tests
_QUIET_TESTS = 2  # without an elimination, after which a race has nothing more to tell


class Race:
    def __init__(self, number: int, trials: Trials, settings: Tune, opening_pairs: Sequence[int]) -> None:
        """`opening_pairs` holds each of the pairs 0 to k once. Pairs k + 1, k + 2, ... follow them."""
        self._number, self._trials, self._settings = number, trials, settings
        self._opening_pairs = opening_pairs
        self.pairs: list[int] = []  # those run so far

    def run(self, alive: list[Candidate], runs: int, wanted_survivors: int) -> list[Candidate]:
        """The survivors, best first, after about `runs` runs."""
        budget = self._trials.budget
        last_run = budget.runs + runs
        safe_until = {candidate: self._pairs_to_catch_up_with(candidate) for candidate in alive}
        elites_safe_until = max(safe_until.values())
        shortest_race = max(self._settings.first_test, elites_safe_until)
        quiet_tests = 0
        while len(alive) > wanted_survivors or len(self.pairs) < shortest_race:
            # The first test takes place even if it costs more than this race's share.
            affordable = min(budget.runs_left, last_run - budget.runs) if self.pairs else budget.runs_left
            next_pairs = self._next_pairs(alive, affordable)
            if not next_pairs:
                break
            self._trials.run(missing_runs(alive, next_pairs))
            self.pairs += next_pairs

            safe = {candidate for candidate in alive if len(self.pairs) < safe_until[candidate]}
            survivors = self._survivors(alive, safe)
            is_quiet = len(survivors) == len(alive) and len(self.pairs) >= elites_safe_until
            quiet_tests = quiet_tests + 1 if is_quiet else 0
            alive = survivors
            self._trials.note_step(self._number, alive)
            if quiet_tests >= _QUIET_TESTS or len(alive) == 1:
                break
        return alive

    def _pairs_to_catch_up_with(self, candidate: Candidate) -> int:
        """An elite is safe until the others have run on every pair that made it one."""
        places = [place for place, pair in enumerate(self._opening_pairs, 1) if pair in candidate.costs]
        return max(places, default=0)

    def _next_pairs(self, alive: list[Candidate], affordable_runs: int) -> list[int]:
        """The pairs up to the next test: several when few candidates are left, to keep the workers busy."""
        done, opening, block = len(self.pairs), self._opening_pairs, self._settings.block or _USUAL_BLOCK
        count = math.ceil(block / len(alive)) if done else self._settings.first_test
        pairs = [opening[place] if place < len(opening) else place for place in range(done, done + count)]
        while pairs and len(missing_runs(alive, pairs)) > affordable_runs:
            pairs.pop()
        return pairs

    def _survivors(self, alive: list[Candidate], safe: set[Candidate]) -> list[Candidate]:
        """Friedman's test, then Conover's against the best. The order is by rank sum, then by mean score."""
        confidence = self._settings.confidence
        scores = relative_scores(np.array([[one.costs[pair] for one in alive] for pair in self.pairs], float))
        ranks = statistics.ranks(scores)
        behind = ranks.sum(axis=0) - ranks.sum(axis=0).min()
        tolerated = math.inf
        if len(self.pairs) >= self._settings.first_test and statistics.friedman(scores) < 1 - confidence:
            tolerated = statistics.conover_difference(ranks, confidence) if len(alive) > 2 else 0
        order = np.lexsort((scores.mean(axis=0).round(statistics.DIGITS), behind))
        return [alive[index] for index in order if behind[index] <= tolerated or alive[index] in safe]
