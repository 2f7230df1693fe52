"""What the races show beyond their winner: each candidate's quality and time, and which parameters matter."""

from collections.abc import Sequence

import numpy as np

from schedlab.analysis.labels import show
from schedlab.spec.space import Space
from schedlab.tuning.trials import Candidate, relative_scores
from schedlab_instances.model.schedule import Floats, Ints

_SWEEPS = 50  # of fitting candidates and pairs in turn
_BINS = 4  # into which a numeric parameter is cut


def estimate(candidates: Sequence[Candidate]) -> tuple[Floats, Floats]:
    """Each candidate's gap and seconds on an average pair.

    Candidates ran on different pairs, so plain means would not compare. The model is candidate + pair.
    """
    pairs = sorted({pair for candidate in candidates for pair in candidate.costs})
    ran = np.array([[pair in candidate.costs for candidate in candidates] for pair in pairs])
    costs = np.array([[candidate.costs.get(pair, np.inf) for candidate in candidates] for pair in pairs])
    seconds = np.array([[candidate.seconds.get(pair, 1.0) for candidate in candidates] for pair in pairs])
    return _column_effects(relative_scores(costs), ran), np.exp(_column_effects(np.log(seconds + 1e-6), ran))


def _column_effects(values: Floats, present: Floats) -> Floats:
    rows = np.zeros(len(values))
    for _ in range(_SWEEPS):
        columns = ((values - rows[:, None]) * present).sum(axis=0) / present.sum(axis=0).clip(1)
        rows = ((values - columns) * present).sum(axis=1) / present.sum(axis=1).clip(1)
    effects: Floats = np.where(present.any(axis=0), columns + rows.mean(), np.nan)
    return effects


def importance(space: Space, candidates: Sequence[Candidate], gaps: Floats) -> dict[str, float]:
    """The share of the variance in candidates' ranks that each parameter explains alone (ω²), largest first."""
    measured = [candidate for candidate, gap in zip(candidates, gaps, strict=True) if np.isfinite(gap)]
    values = gaps[np.isfinite(gaps)].round(9)
    ranks = np.searchsorted(np.sort(values), values).astype(float)
    points = np.array([space.encode(candidate.params) for candidate in measured])
    inactive = [space.inactive(candidate.params) for candidate in measured]
    shares = dict.fromkeys(space.names, 0.0)
    for index, axis in enumerate(space.axes):
        edges = np.quantile(points[:, index], np.linspace(0, 1, _BINS + 1)[1:-1])
        levels = points[:, index] if axis.levels else np.searchsorted(edges, points[:, index])
        groups = [
            "" if axis.parameter in asleep else show(float(level))
            for level, asleep in zip(levels, inactive, strict=True)
        ]
        shares[axis.parameter] = min(
            1.0, shares[axis.parameter] + _omega_squared(ranks, np.unique(groups, return_inverse=True)[1])
        )
    return dict(sorted(shares.items(), key=lambda item: -item[1]))


def _omega_squared(values: Floats, groups: Ints) -> float:
    sizes = np.bincount(groups)
    total = ((values - values.mean()) ** 2).sum()
    if total == 0 or len(values) <= len(sizes):
        return 0.0
    between = (sizes * (np.bincount(groups, values) / sizes - values.mean()) ** 2).sum()
    noise = (total - between) / (len(values) - len(sizes))
    return max(0.0, float((between - (len(sizes) - 1) * noise) / (total + noise)))
