"""All configurations against each other, with a chance of 5 % at most of any false claim."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations

import numpy as np
import polars as pl

from schedlab.analysis.duel import Duel, Matrices
from schedlab.analysis.multiplicity import ryan
from schedlab.analysis.signed_ranks import signed_rank_tests
from schedlab.analysis.statistics import holm
from schedlab_instances.model.schedule import Floats

LEVEL = 0.05
# Up to this many configurations all pairs are listed, and Holm's adjustment decides. For more it is too strict:
# among 40, it would let no configuration win on fewer than 15 instances.
FEW = 8
_MOST_TESTS = 30_000  # about a second; the pairs of the last-ranked configurations beyond this count as p = 1
_RIVALS_TRIED = 3  # besides the first, those with the smallest p-values are tried for beating a configuration
PAIRS = pl.Schema(
    {
        **dict.fromkeys(("configuration", "against"), pl.String),
        **dict.fromkeys(("better", "equal", "worse"), pl.Int64),
        **dict.fromkeys(("lead", "lead_low", "lead_high", "p", "p_holm", "p_adjusted"), pl.Float64),
        "significant": pl.String,
    }
)


class Contest:
    """Configurations are numbered by their place in the ranking.

    That ranking comes from the same data as the tests. So every adjustment covers all pairs, listed or not.
    """

    def __init__(self, matrices: Matrices, order: Sequence[str]) -> None:
        self.matrices, self.order = matrices, list(order)
        count = len(order)
        self.pair_count = count * (count - 1) // 2
        self._leaders = min(count, max(1, _MOST_TESTS // count))
        self._p = np.ones((self._leaders, count))
        self._direction = np.zeros((self._leaders, count), np.int64)
        for one in range(min(self._leaders, count - 1) if self.is_held else 0):
            ahead = matrices.scores[:, one + 1 :].T - matrices.scores[:, one]
            self._p[one, one + 1 :], self._direction[one, one + 1 :] = signed_rank_tests(ahead)
            self._p[one + 1 :, one] = self._p[one, one + 1 : self._leaders]
            self._direction[one + 1 :, one] = -self._direction[one, one + 1 : self._leaders]

    @property
    def is_held(self) -> bool:
        """Whether there are two configurations, and an instance that all share."""
        return self.pair_count > 0 and len(self.matrices.scores) > 0

    @property
    def method(self) -> str:
        adjustment = "Holm's adjustment" if len(self.order) <= FEW else "Ryan's adjustment"
        return "Wilcoxon's test" + f" with {adjustment} for {self.pair_count:,} pairs" * (self.pair_count > 1)

    @property
    def level_of_one_test(self) -> float:
        """What a p-value must at least undercut when no difference has been found yet."""
        return LEVEL / self.pair_count if len(self.order) <= FEW else 2 * LEVEL / len(self.order)

    def duel(self, one: int, other: int) -> Duel:
        """With an adjusted p-value, and an interval that holds for all pairs at once (Bonferroni)."""
        duel = Duel.between(self.matrices, one, other, LEVEL / self.pair_count)
        return duel._replace(p=self.adjusted(one, other), level=LEVEL)

    def adjusted(self, one: int, other: int) -> float:
        one, other = sorted((one, other))
        if len(self.order) <= FEW:
            return float(self._holm[one, other])
        nearest = np.minimum(self._p[one], self._p[other]) if other < self._leaders else self._p[one]
        return ryan(self._p[one, other], np.delete(nearest, [one, other]))

    def beats(self, one: int, other: int) -> bool:
        """Whether the test is significant, and in favour of `one`."""
        direction = self._direction[one, other] if one < self._leaders else -self._direction[other, one]
        return bool(direction > 0) and self.adjusted(one, other) < LEVEL

    @cached_property
    def beaten_by(self) -> list[int | None]:
        """For each configuration, one that is significantly better. Those with none cannot be told from the best."""
        beaten_by = [self._stronger_than(place) for place in range(len(self.order))]
        # Rank tests can run in a circle, in which each is beaten. Then they single out nobody.
        return beaten_by if None in beaten_by else [None] * len(beaten_by)

    def table(self) -> pl.DataFrame:
        """Every pair of a few configurations, or the first against each of many."""
        count = len(self.order) if self.is_held else 0
        pairs = combinations(range(count), 2) if count <= FEW else ((0, other) for other in range(1, count))
        return pl.DataFrame([self._row(*pair) for pair in pairs], schema=PAIRS, orient="row")

    def _row(self, one: int, other: int) -> tuple[object, ...]:
        duel = self.duel(one, other)
        finding = "no" if duel.p >= LEVEL else "better" if duel.direction > 0 else "worse"
        return (
            *(self.order[one], self.order[other], duel.better, duel.equal, duel.worse, duel.lead, duel.low, duel.high),
            *(self._p[one, other], self._holm[one, other], duel.p),
            finding + ", but not in the mean" * duel.disagrees,
        )

    def _stronger_than(self, place: int) -> int | None:
        if place < self._leaders:
            p_values, is_ahead = self._p[place], self._direction[place] < 0
        else:
            p_values, is_ahead = self._p[:, place], self._direction[:, place] > 0
        rivals = np.flatnonzero(is_ahead & (p_values < LEVEL))
        strongest = rivals[np.argsort(p_values[rivals], kind="stable")[:_RIVALS_TRIED]]
        tried = dict.fromkeys([*rivals[:1].tolist(), *strongest.tolist()])
        return next((rival for rival in tried if self.beats(rival, place)), None)

    @cached_property
    def _holm(self) -> Floats:
        upper = np.triu_indices(self._leaders, 1, len(self.order))
        adjusted = np.ones_like(self._p)
        adjusted[upper] = holm(self._p[upper], self.pair_count)
        return adjusted
