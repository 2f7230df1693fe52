"""Batches of runs, and the scores that the model learns from them.

Costs on different instances do not compare, and a few very bad ones would hide the differences among the good ones.
So a run is scored against the others of its batch on the same pair: linearly near their best, logarithmically beyond.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from schedlab.tuning.model.covariance import Observations
from schedlab.tuning.model.geometry import Geometry
from schedlab.tuning.trials import Candidate
from schedlab_instances.model.schedule import Floats

_OWN_SHARE = 0.5  # of a pair's spread; the rest comes from its neighbours
_NEIGHBOURS = 4  # on each side; few, since spreads shrink as the search closes in
_WORST_SCORE = 3.0  # 19 spreads behind the best; a failed run gets it too


class Batch(NamedTuple):
    """Each of the candidates runs on each of the pairs."""

    candidates: list[Candidate]
    pairs: list[int]

    def costs(self) -> Floats:
        return np.array([[candidate.costs[pair] for candidate in self.candidates] for pair in self.pairs], float)


def observations(geometry: Geometry, batches: Sequence[Batch], scored: Sequence[Floats]) -> Observations:
    sizes, all_scores = [len(batch.candidates) for batch in batches], np.concatenate(scored)
    return Observations(
        points=geometry.points([candidate.params for batch in batches for candidate in batch.candidates]),
        scores=all_scores - all_scores.mean(),
        batches=np.repeat(np.arange(len(batches)), sizes),
        runs=np.repeat([float(len(batch.pairs)) for batch in batches], sizes),
    )


def scores(batches: Sequence[Batch]) -> list[Floats]:
    """For each batch, its candidates' mean scores. Lower is better."""
    rows = [row for batch in batches for row in batch.costs()]
    bests = np.array([row.min() if np.isfinite(row.min()) else 0.0 for row in rows])
    excesses = [row - best for row, best in zip(rows, bests, strict=True)]
    spreads = _steadied_spreads(excesses, bests)
    scored = iter(
        [np.log1p(row / spread).clip(max=_WORST_SCORE) for row, spread in zip(excesses, spreads, strict=True)]
    )
    return [np.mean([next(scored) for _ in batch.pairs], axis=0) for batch in batches]


def _steadied_spreads(excesses: list[Floats], bests: Floats) -> Floats:
    """Each pair's typical distance from its best cost.

    A few runs give only a rough value, so it is drawn towards those of the pairs that ran just before and after.
    """
    behind = [row[np.isfinite(row) & (row > 0)] for row in excesses]
    known = np.flatnonzero([len(row) for row in behind])
    spreads = np.ones(len(excesses))
    if not len(known):
        return spreads
    own = np.log([np.median(behind[index]) for index in known])
    # Spreads grow with the size of the costs in most problems, but not in all: take what fits better.
    sizes = [np.zeros(len(known)), np.log(abs(bests[known]) + np.exp(own))]
    size = min(sizes, key=lambda size: abs(np.diff(own - size)).sum())
    relative = own - size
    usual = size + [np.median(relative[max(0, at - _NEIGHBOURS) : at + _NEIGHBOURS + 1]) for at in range(len(known))]
    spreads[known] = np.exp(_OWN_SHARE * own + (1 - _OWN_SHARE) * usual)
    return spreads
