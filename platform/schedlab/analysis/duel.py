"""One configuration against another, instance by instance."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from schedlab.analysis.intervals import lead_interval
from schedlab.analysis.signed_ranks import signed_rank_tests
from schedlab.analysis.statistics import DIGITS
from schedlab.messages import counted
from schedlab_instances.model.schedule import Floats


class Matrices(NamedTuple):
    """A row for each instance that all configurations were meant to run, and a column for each configuration."""

    scores: Floats  # for tests and counts: a run without a result loses against any that has one
    gaps: Floats  # for leads: true gaps, so without the instances whose target is zero, unless there are no others

    @classmethod
    def of(cls, cells: pl.DataFrame, order: Sequence[str]) -> "Matrices":
        """`cells` are those of `per_instance`."""
        cells = cells.filter(pl.col("configuration").is_in(list(order)))
        rows = cells["instance"].rank("dense").to_numpy() - 1
        columns = cells["configuration"].replace_strict(list(order), range(len(order))).to_numpy()

        def complete_rows(measure: str) -> Floats:
            matrix = np.full((rows.max() + 1, len(order)), np.nan)
            matrix[rows, columns] = cells[measure].to_numpy()
            complete: Floats = matrix[~np.isnan(matrix).any(axis=1)]
            return complete

        gaps = complete_rows("mean_gap")
        return cls(complete_rows("score"), gaps if len(gaps) else complete_rows("distance"))


class Duel(NamedTuple):
    """Seen from the first configuration."""

    better: int
    equal: int
    worse: int
    lead: float  # the mean, in points of gap
    low: float
    high: float
    p: float
    direction: int  # of the signed ranks: 1 for the first configuration, -1 for the second
    level: float  # below which p is significant

    @classmethod
    def between(cls, matrices: Matrices, one: int, other: int, level: float) -> "Duel":
        ahead = (matrices.scores[:, other] - matrices.scores[:, one]).round(DIGITS)
        better, equal, worse = (int(mask.sum()) for mask in (ahead > 0, ahead == 0, ahead < 0))
        lead, low, high = lead_interval((matrices.gaps[:, other] - matrices.gaps[:, one]).round(DIGITS), 1 - level)
        test = signed_rank_tests(ahead[None, :])
        return cls(better, equal, worse, lead, low, high, float(test.p[0]), int(test.direction[0]), level)

    @property
    def instances(self) -> int:
        return self.better + self.equal + self.worse

    @property
    def disagrees(self) -> bool:
        """Whether the test is significant one way while the mean points the other."""
        return self.p < self.level and self.direction * round(self.lead, DIGITS) < 0

    @property
    def is_better(self) -> bool:
        return self.p < self.level and self.direction > 0 and not self.disagrees

    @property
    def is_worse(self) -> bool:
        return self.p < self.level and self.direction < 0 and not self.disagrees

    def doubt(self) -> str:
        return doubt([self], self.level, self.level)


def duel(cells: pl.DataFrame, one: str, other: str, confidence: float = 0.95) -> Duel:
    """For a pair that was chosen before these runs were seen, so that nothing needs adjusting."""
    order = list(dict.fromkeys([one, other]))
    return Duel.between(Matrices.of(cells, order), 0, len(order) - 1, 1 - confidence)


def doubt(undecided: Sequence[Duel], level: float, level_of_one_test: float) -> str:
    """What the data could have missed, where the tests showed no difference."""
    instances = undecided[0].instances
    if instances == 1:
        return "One instance cannot show a difference, however large."
    if all(one.equal == instances for one in undecided):
        unseen = 100 * (1 - level ** (1 / instances))
        return f"They tie on all {instances:,} instances, but could still differ on up to {unseen:.2g} % of such ones."
    largest = max(max(abs(one.low), abs(one.high)) for one in undecided)
    sentences = []
    if 0 < largest < math.inf:
        sentences.append(f"A difference in mean gap of up to {figure(largest)} points could have been missed.")
    # Winning on each of n instances has p = 2 / 2^n.
    needed = math.floor(math.log2(2 / level_of_one_test)) + 1
    if (differing := max(one.better + one.worse for one in undecided)) < needed:
        sentences.append(f"The test needs at least {needed} instances with a difference, and has {differing}.")
    return " ".join(sentences) or f"More than {counted(instances, 'instance')} would be needed to tell."


def figure(value: float) -> str:
    """Three significant digits, and no exponent for large values."""
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value + 0.0:.3g}"
