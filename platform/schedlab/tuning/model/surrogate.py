"""The model of a candidate's quality: scikit-learn's Gaussian process, with the covariance of `covariance.py`."""

from collections.abc import Callable
from typing import Any

import numpy as np
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import Kernel

from schedlab.tuning.model.covariance import Covariance, Observations, distances_between
from schedlab.tuning.model.geometry import Features, Geometry
from schedlab_instances.model.schedule import Floats

_FAITH_IN_DEFAULTS = 0.7  # in usual effects of a parameter, so that a few runs overturn it
_FOURIER_WAVES = 128  # that stand in for the joint effect in a random draw


class Surrogate:
    def __init__(self, geometry: Geometry, observed: Observations, settings: Floats) -> None:
        self._geometry = geometry
        self._covariance = Covariance(geometry, settings)
        self._features = self._scaled(observed.points)
        self._rows = np.hstack(self._features)
        self._quality = self._covariance.of_quality(self._features, self._features)
        self._disturbance = self._covariance.of_disturbance(observed, self._quality)
        self._surprises = observed.scores - self._expected(observed.points)
        self._process = self._conditioned_on(self._surprises)

    def mean(self, points: Floats) -> Floats:
        means: Floats = self._expected(points) + self._process.predict(np.hstack(self._scaled(points)))
        return means

    def belief(self, points: Floats) -> tuple[Floats, Floats]:
        """The means of the points' qualities, and their covariances."""
        rows = np.hstack(self._scaled(points))
        means, covariances = self._process.predict(rows, return_cov=True)
        return self._expected(points) + means, covariances

    def distances(self, points: Floats, others: Floats) -> Floats:
        """With each axis weighted by its relevance, the highest being 1."""
        weights = self._covariance.relevances[self._geometry.place_axes] / self._covariance.relevances.max()
        return distances_between(*(self._geometry.features(side).places * weights for side in (points, others)))

    def guesses(self, daring: Floats, random: np.random.RandomState) -> Callable[[Floats], Floats]:
        """Random functions that agree with the runs, as a function from points to a column for each.

        A daring of 1 gives a draw from the posterior, and 0 its mean. A draw from the prior is corrected by the
        regression on its own errors (Wilson, Borovitskiy, Terenin, Mostowsky and Deisenroth 2020).
        """
        places, shapes, _ = self._features
        count = len(daring)
        # The frequencies of a Matérn 5/2 function follow Student's distribution with 5 degrees of freedom.
        frequencies = random.standard_normal((places.shape[1], _FOURIER_WAVES))
        frequencies /= np.sqrt(random.chisquare(5, _FOURIER_WAVES) / 5)
        phases = random.uniform(0, 2 * np.pi, _FOURIER_WAVES)
        heights = random.standard_normal((_FOURIER_WAVES, count))
        heights *= np.sqrt(2 * self._covariance.scales.joint / _FOURIER_WAVES)
        slopes = random.standard_normal((shapes.shape[1], count))

        def prior(features: Features) -> Floats:
            waves = np.cos(features.places @ frequencies + phases, dtype=np.float32)  # ten times as fast as float64
            return daring * (waves @ heights + features.shapes @ slopes)

        disturbances = np.linalg.cholesky(self._disturbance) @ random.standard_normal((len(places), count))
        correction = self._conditioned_on(self._surprises[:, None] - prior(self._features) - daring * disturbances)

        def guessed(points: Floats) -> Floats:
            features = self._scaled(points)
            values: Floats = prior(features) + correction.predict(np.hstack(features)).reshape(len(points), count)
            return self._expected(points)[:, None] + values

        return guessed

    def _expected(self, points: Floats) -> Floats:
        """Before any run, a value far from its default is expected to be a little worse.

        Without this, a slope that is mere noise would push each parameter to an end of its range.
        """
        usual_effects = np.sqrt(self._covariance.scales.own) * self._covariance.relevances
        expected: Floats = _FAITH_IN_DEFAULTS * self._geometry.departures(points) @ usual_effects
        return expected

    def _scaled(self, points: Floats) -> Features:
        return self._covariance.scaled(self._geometry.features(points))

    def _conditioned_on(self, scores: Floats) -> Any:
        return GaussianProcessRegressor(_Kernel(self._covariances), optimizer=None).fit(self._rows, scores)

    def _covariances(self, rows: Floats, others: Floats | None) -> Floats:
        """scikit-learn leaves `others` out when it asks about the observations themselves, noise included."""
        if others is None and rows.shape == self._rows.shape and np.array_equal(rows, self._rows):
            return self._quality + self._disturbance
        split = [self._features.places.shape[1], -1]
        one, other = (Features(*np.hsplit(side, split)) for side in (rows, rows if others is None else others))
        return self._covariance.of_quality(one, other)


class _Kernel(Kernel):  # type: ignore[misc]
    """A fixed covariance function, in the form that scikit-learn takes."""

    def __init__(self, function: Callable[[Floats, Floats | None], Floats]) -> None:
        self.function = function

    def __sklearn_clone__(self) -> "_Kernel":
        return self

    def __call__(self, X: Floats, Y: Floats | None = None, eval_gradient: bool = False) -> Floats:
        return self.function(X, Y)

    def diag(self, X: Floats) -> Floats:
        return np.diag(self.function(X, X))

    def is_stationary(self) -> bool:
        return False
