"""Who enters a stage of the final race, and who wins it."""

from collections.abc import Sequence

import numpy as np

from schedlab.tuning.model.geometry import Geometry
from schedlab.tuning.model.surrogate import Surrogate
from schedlab.tuning.trials import Candidate

# Both in standard deviations of a candidate's difference to the best one.
_BENEFIT_OF_DOUBT = 0.5  # a place goes to a candidate that may well be better, rather than to a twin of the best
_DEFAULTS_HEAD_START = 0.5  # a change must be better with odds of about 7 to 3


def best_of(pool: Sequence[Candidate], count: int, model: Surrogate, geometry: Geometry) -> list[Candidate]:
    means, covariances = model.belief(geometry.points([candidate.params for candidate in pool]))
    best = int(means.argmin())
    doubts = np.sqrt((np.diag(covariances) + covariances[best, best] - 2 * covariances[best]).clip(0))
    is_default = np.array([candidate.params == geometry.space.defaults for candidate in pool])
    hopes = means - doubts * (_DEFAULTS_HEAD_START * is_default + (_BENEFIT_OF_DOUBT if count > 1 else 0))
    return [pool[index] for index in np.argsort(hopes, kind="stable")[:count]]
