"""Who enters a stage of the final race, and who wins it."""

from collections.abc import Sequence

import numpy as np

from schedlab.tuning.model.geometry import Geometry
from schedlab.tuning.model.surrogate import Surrogate
from schedlab.tuning.trials import Candidate

# Both in standard deviations of a candidate's difference to the best one.
_BENEFIT_OF_DOUBT = 0.5  # a place goes to a candidate that may well be better
_DEFAULTS_HEAD_START = 1.5  # large, since the best of many noisy candidates always looks better than it is

_TWIN_DISTANCE = 0.01  # as a share of the most relevant axis


def best_of(pool: Sequence[Candidate], count: int, model: Surrogate, geometry: Geometry) -> list[Candidate]:
    points = geometry.points([candidate.params for candidate in pool])
    means, covariances = model.belief(points)
    best = int(means.argmin())
    doubts = np.sqrt((np.diag(covariances) + covariances[best, best] - 2 * covariances[best]).clip(0))
    is_default = np.array([candidate.params == geometry.space.defaults for candidate in pool])
    hopes = means - doubts * (_DEFAULTS_HEAD_START * is_default + (_BENEFIT_OF_DOUBT if count > 1 else 0))
    are_twins = model.distances(points, points) < _TWIN_DISTANCE
    chosen: list[int] = []
    for _ in range(count):  # twins would share their luck and their faults, so each enters only if nobody else is left
        left = [index for index in range(len(pool)) if index not in chosen]
        chosen.append(min(left, key=lambda index: (are_twins[index, chosen].any(), hopes[index])))
    return [pool[index] for index in chosen]
