"""How the scores of two observations go together, and the fitting of that to the runs.

    score = own effects of the parameters + their joint effect + a quirk of the candidate + the batch's offset + noise

The own effects are a sum over the axes, which few runs can learn even in a large space. The joint effect has a
Matérn 5/2 covariance. Each axis has one relevance, which scales it in both. Within a batch, both effects may deviate
from the usual, since instances differ in what suits them.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, optimize

from schedlab.tuning.model.geometry import Features, Geometry
from schedlab_instances.model.schedule import Floats, Ints

_FITTING_STEPS = 25  # enough, since each fit starts where the last one ended
_MOST_FITTED = 500  # observations; a step costs their cube
_RELEVANCE_DOUBT = 0.8  # the standard deviation of the prior on a relevance's logarithm
_SCALE_DOUBT = 1.0  # the same for the scales
_OFFSET_VARIANCE = 1.0  # wide beside the scores, so that only differences within a batch count
_LEAST_NOISE = 1e-4  # keeps the matrix invertible when runs repeat exactly


class Scales(NamedTuple):
    """Variances, but for `reach`, which multiplies all distances."""

    own: float
    joint: float
    reach: float
    quirk: float
    deviation: float
    noise: float


class Observations(NamedTuple):
    """A row for each candidate of each batch."""

    points: Floats
    scores: Floats
    batches: Ints
    runs: Floats  # of which the score is the mean

    def some(self, count: int) -> "Observations":
        """About `count` of them: whole batches, spread evenly from the last to the first."""
        share = min(1.0, count / len(self.scores))
        age = self.batches[-1] - self.batches
        kept = np.ceil((age + 1) * share) > np.ceil(age * share)
        return Observations(self.points[kept], self.scores[kept], self.batches[kept], self.runs[kept])


def prior_settings(axes: int) -> Floats:
    """Settings are the logarithms of the `Scales`, then of the relevances."""
    scales = Scales(own=0.2 / axes, joint=0.15, reach=2.5 / np.sqrt(axes), quirk=0.005, deviation=0.1, noise=0.06)
    return np.concatenate([np.log(scales), np.zeros(axes)])


class Covariance:
    def __init__(self, geometry: Geometry, settings: Floats) -> None:
        self._geometry = geometry
        self.scales = Scales(*np.exp(settings[: len(Scales._fields)]))
        self.relevances = np.exp(settings[len(Scales._fields) :])

    def scaled(self, features: Features) -> Features:
        return Features(
            features.places * (self.scales.reach * self.relevances[self._geometry.place_axes]),
            features.shapes * (np.sqrt(self.scales.own) * self.relevances[self._geometry.shape_axes]),
            features.marks,
        )

    def of_quality(self, one: Features, other: Features) -> Floats:
        """Between the true qualities of points, given as scaled features."""
        distances = distances_between(one.places, other.places)
        quirks = self.scales.quirk * (one.marks == other.marks.T)
        covariances: Floats = one.shapes @ other.shapes.T + self.scales.joint * _matern(distances) + quirks
        return covariances

    def of_disturbance(self, observed: Observations, quality: Floats) -> Floats:
        """Of all that lies between the observed scores and the true qualities."""
        same_batch = observed.batches[:, None] == observed.batches
        deviations = self.scales.deviation * quality / observed.runs
        noise = np.diag(self.scales.noise / observed.runs + _LEAST_NOISE)
        disturbance: Floats = same_batch * (_OFFSET_VARIANCE + deviations) + noise
        return disturbance


def fitted_settings(geometry: Geometry, observed: Observations, start: Floats) -> Floats:
    """The likeliest settings, given the observations and the prior.

    scikit-learn can fit them too, but its gradient builds a matrix for each axis, which is too slow for 50 of them.
    """
    observed = observed.some(_MOST_FITTED)
    features, prior = geometry.features(observed.points), prior_settings(len(geometry.axes))
    doubt = np.where(np.arange(len(prior)) < len(Scales._fields), _SCALE_DOUBT, _RELEVANCE_DOUBT)

    def loss(settings: Floats) -> tuple[float, Floats]:
        value, slope = misfit(geometry, observed, features, settings)
        surprise = (settings - prior) / doubt
        return value + float(surprise @ surprise) / 2, slope + surprise / doubt

    bounds = np.column_stack([prior - 5 * doubt, prior + 5 * doubt])
    options: Any = {"maxfun": _FITTING_STEPS, "ftol": 1e-4}
    found: Floats = optimize.minimize(loss, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x
    return found


def misfit(geometry: Geometry, observed: Observations, features: Features, settings: Floats) -> tuple[float, Floats]:
    """The negative log marginal likelihood and its gradient (Rasmussen and Williams 2006, equations 5.8 and 5.9)."""
    covariance = Covariance(geometry, settings)
    scales, (places, shapes, marks) = covariance.scales, covariance.scaled(features)
    distances = distances_between(places, places)
    joint, quirks = scales.joint * _matern(distances), scales.quirk * (marks == marks.T)
    quality = shapes @ shapes.T + joint + quirks
    factor = linalg.cholesky(quality + covariance.of_disturbance(observed, quality), lower=True, check_finite=False)
    inverse = linalg.lapack.dpotri(factor, lower=True)[0]
    inverse = inverse + np.tril(inverse, -1).T
    weights = inverse @ observed.scores
    value = observed.scores @ weights / 2 + np.log(np.diag(factor)).sum()

    # The slope by a setting is the sum of `pull` times the covariance's derivative by that setting.
    pull = (inverse - np.outer(weights, weights)) / 2
    pull_in_batch = scales.deviation * pull * (observed.batches[:, None] == observed.batches) / observed.runs
    pull_on_quality = pull + pull_in_batch
    by_shape = 2 * (shapes * (pull_on_quality @ shapes)).sum(axis=0)
    pull_on_squares = pull_on_quality * scales.joint * _matern_slope(distances)
    by_place = 4 * (pull_on_squares.sum(axis=0) @ places**2 - (places * (pull_on_squares @ places)).sum(axis=0))
    by_scale = Scales(
        own=by_shape.sum() / 2,
        joint=(pull_on_quality * joint).sum(),
        reach=by_place.sum(),
        quirk=(pull_on_quality * quirks).sum(),
        deviation=(pull_in_batch * quality).sum(),
        noise=scales.noise * (np.diag(pull) / observed.runs).sum(),
    )
    by_relevance = np.bincount(geometry.shape_axes, by_shape) + np.bincount(geometry.place_axes, by_place)
    return float(value), np.concatenate([by_scale, by_relevance])


def distances_between(one: Floats, other: Floats) -> Floats:
    squares = (one**2).sum(axis=1)[:, None] + (other**2).sum(axis=1) - 2 * one @ other.T
    distances: Floats = np.sqrt(squares.clip(0))
    return distances


def _matern(distances: Floats) -> Floats:
    stretched = np.sqrt(5) * distances
    values: Floats = (1 + stretched + stretched**2 / 3) * np.exp(-stretched)
    return values


def _matern_slope(distances: Floats) -> Floats:
    """By the squared distance."""
    stretched = np.sqrt(5) * distances
    slopes: Floats = -5 / 6 * (1 + stretched) * np.exp(-stretched)
    return slopes
