"""Paired tests on a matrix of scores: a row for each instance, a column for each contender, lower is better.

Races decide by these functions, and stored tunings replay their decisions, so their results must not change.
"""

from typing import NamedTuple

import numpy as np
import scipy  # loads scipy.stats, which takes a second, only when it is used

from schedlab_instances.model.schedule import Floats

DIGITS = 9  # scores that agree this far are tied


class Interval(NamedTuple):
    mean: float
    low: float
    high: float


def wilcoxon(differences: Floats) -> float:
    """The two-sided p-value of the signed-rank test; ties are dropped."""
    nonzero = differences.round(DIGITS)
    nonzero = nonzero[nonzero != 0]
    if not len(nonzero):
        return 1.0
    tied = len(np.unique(abs(nonzero))) < len(nonzero)
    # With tied ranks scipy would enumerate permutations, which is slow beyond a few.
    return float(scipy.stats.wilcoxon(nonzero, method="asymptotic" if tied and len(nonzero) > 8 else "auto").pvalue)


def holm(p_values: Floats, tests: int | None = None) -> Floats:
    """Holm's adjustment (1979). `tests` is the size of the family, if these are only some of it."""
    order = np.argsort(p_values, kind="stable")
    remaining = (tests or len(p_values)) - np.arange(len(order))
    adjusted = np.empty(len(p_values))
    adjusted[order] = np.minimum(1, np.maximum.accumulate(p_values[order] * remaining))
    return adjusted


def ranks(scores: Floats) -> Floats:
    within_rows: Floats = scipy.stats.rankdata(scores.round(DIGITS), axis=1)
    return within_rows


def friedman(scores: Floats) -> float:
    """The p-value that all contenders are alike. Two contenders get the signed-rank test."""
    if scores.shape[1] == 2:
        return wilcoxon(scores[:, 0] - scores[:, 1])
    ranked = ranks(scores)
    if scores.shape[1] < 2 or (ranked == ranked[0, 0]).all():
        return 1.0
    return float(scipy.stats.friedmanchisquare(*ranked.T).pvalue)


def conover_difference(ranked: Floats, confidence: float) -> float:
    """How far two rank sums must lie apart to differ, once Friedman's test has rejected (Conover 1999)."""
    rows, columns = ranked.shape
    freedom = (rows - 1) * (columns - 1)
    residual = rows * (ranked**2).sum() - (ranked.sum(axis=0) ** 2).sum()
    return float(scipy.stats.t.ppf((1 + confidence) / 2, freedom) * np.sqrt(2 * max(residual, 0) / freedom))


def mean_interval(differences: Floats, confidence: float = 0.95) -> Interval:
    """Student's interval for the mean; unbounded for a single value."""
    mean = float(differences.mean())
    if len(differences) < 2:
        return Interval(mean, -np.inf, np.inf)
    half = float(scipy.stats.t.ppf((1 + confidence) / 2, len(differences) - 1) * scipy.stats.sem(differences))
    return Interval(mean, mean - half, mean + half)
