"""A confidence interval for a mean difference in gap, which is seldom symmetric."""

import math

import numpy as np
import scipy

from schedlab.analysis.statistics import DIGITS, Interval
from schedlab_instances.model.schedule import Floats


def lead_interval(differences: Floats, confidence: float = 0.95) -> Interval:
    """Student's interval, widened towards the longer tail by Hall's transformation (1992).

    Student's alone covers too seldom when a few instances carry most of the difference.
    It is unbounded for a single value.
    """
    count, mean = len(differences), float(differences.mean())
    if count < 2:
        return Interval(mean, -math.inf, math.inf)
    deviation = float(differences.std(ddof=1))
    if round(deviation, DIGITS) == 0:
        return Interval(mean, mean, mean)
    quantile = float(scipy.special.stdtrit(count - 1, (1 + confidence) / 2))
    cubes = float((((differences - mean) / deviation) ** 3).sum())
    skewness = count * cubes / ((count - 1) * (count - 2)) if count > 2 else 0.0
    below = max(quantile, _skewed_quantile(quantile, skewness, count))
    above = max(quantile, -_skewed_quantile(-quantile, skewness, count))
    error = deviation / math.sqrt(count)
    return Interval(mean, mean - below * error, mean + above * error)


def _skewed_quantile(quantile: float, skewness: float, count: int) -> float:
    """The quantile of the t statistic for data of this skewness, given that for normal data."""
    bend = skewness / (6 * math.sqrt(count))
    if abs(bend) < 1e-9:
        return quantile
    return float(np.cbrt(1 + 6 * bend * (quantile - bend)) - 1) / (2 * bend)
