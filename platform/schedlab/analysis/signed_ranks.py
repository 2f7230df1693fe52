"""Wilcoxon's signed-rank test for many pairs at once. Its direction and its p-value come from the same statistic."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from schedlab.analysis.statistics import DIGITS
from schedlab_instances.model.schedule import Floats, Ints

_EXACT_UP_TO = 50  # instances that differ; beyond, the normal approximation is close


class SignedRanks(NamedTuple):
    p: Floats  # two-sided
    direction: Ints  # 1 where the positive differences outweigh the negative ones, -1 the other way, else 0


def signed_rank_tests(differences: Floats) -> SignedRanks:
    """One test for each row. Differences of zero are dropped, and equal sizes share their mean rank."""
    differences = differences.round(DIGITS)
    by_size = np.take_along_axis(differences, np.argsort(abs(differences), axis=1), axis=1)
    ranks = _doubled_ranks(abs(by_size))
    balances = (ranks * np.sign(by_size).astype(np.int64)).sum(axis=1)
    p = [_p_value(own[own > 0], abs(balance)) for own, balance in zip(ranks, balances.tolist(), strict=True)]
    return SignedRanks(np.array(p, float), np.sign(balances))


def _doubled_ranks(sizes: Floats) -> Ints:
    """Twice the rank within each sorted row, which makes a shared rank a whole number too. Zeros get 0."""
    count = sizes.shape[1]
    places = np.arange(count)
    starts_tie = np.diff(sizes, axis=1, prepend=-1) != 0
    ends_tie = np.diff(sizes, axis=1, append=np.inf) != 0
    first = np.maximum.accumulate(np.where(starts_tie, places, 0), axis=1)
    last = np.minimum.accumulate(np.where(ends_tie, places, count)[:, ::-1], axis=1)[:, ::-1]
    zeros = (sizes == 0).sum(axis=1, keepdims=True)
    return np.where(sizes > 0, first + last + 2 - 2 * zeros, 0)


def _p_value(ranks: Ints, balance: int) -> float:
    """The chance that the ranks, each with a random sign, sum to `balance` or further from zero."""
    if balance == 0:
        return 1.0
    if len(ranks) <= _EXACT_UP_TO:
        lighter_side = (int(ranks.sum()) - balance) // 2
        return min(1.0, 2 * float(_distribution(tuple(ranks.tolist()))[lighter_side]))
    # Tied ranks make the sum move in large steps; half a step is the continuity correction.
    has_ties = (ranks[1:] == ranks[:-1]).any()
    half_step = int(np.gcd.reduce(ranks)) if has_ties else 0
    return math.erfc((balance - half_step) / math.sqrt(2 * np.square(ranks, dtype=float).sum()))


@lru_cache(maxsize=512)
def _distribution(ranks: tuple[int, ...]) -> Floats:
    """For each sum, the chance that a random subset of the ranks does not exceed it."""
    subsets = np.zeros(sum(ranks) + 1)
    subsets[0] = 1
    for rank in ranks:
        subsets[rank:] += subsets[:-rank].copy()
    chances: Floats = subsets.cumsum() / 2 ** len(ranks)
    return chances
