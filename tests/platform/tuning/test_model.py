"""The model's arithmetic against plain twins."""

import numpy as np
import pytest
from scipy import optimize, stats

from schedlab import Parameter
from schedlab.spec.keys.space import Dimension, Sample
from schedlab.spec.space import Space
from schedlab.tuning.model.covariance import Covariance, Observations, misfit, prior_settings
from schedlab.tuning.model.geometry import Geometry
from schedlab.tuning.model.surrogate import Surrogate

DIMENSIONS = {
    "way": Dimension(choice=["a", "b", "c"]),
    "size": Dimension(integer=[1, 30], log=True, when="way != 'c'"),
    "grade": Dimension(ordered=["low", "mid", "high"], when="size > 3"),
    "rate": Dimension(real=[0, 1], digits=12),
}
DECLARED = [Parameter(name, "text" if one.listed else "real", one.typical) for name, one in DIMENSIONS.items()]
SPACE = Space(DIMENSIONS, ["way == 'a' and size > 20"], DECLARED, {})


@pytest.fixture
def model():
    geometry, random = Geometry(SPACE), np.random.RandomState(1)
    points = geometry.points(SPACE.sample(Sample(count=20)))[random.randint(20, size=30)]
    observed = Observations(points, random.normal(size=30), np.arange(30) // 6, 1.0 + np.arange(30) // 12)
    return geometry, observed, prior_settings(4) + random.normal(0, 0.5, 10)


def test_settled_positions_are_the_points_of_their_configurations():
    geometry, positions = Geometry(SPACE), np.random.RandomState(1).random_sample((300, 4))
    decoded = [SPACE.decode(row) for row in positions]
    expected = [geometry.points([params])[0] if params else np.full(4, np.nan) for params in decoded]
    assert None in decoded
    np.testing.assert_allclose(geometry.settle(positions), expected, atol=1e-9)


def test_the_misfit_is_the_likelihood_and_its_gradient_is_right(model):
    geometry, observed, settings = model
    features, covariance = geometry.features(observed.points), Covariance(geometry, settings)
    quality = covariance.of_quality(*[covariance.scaled(features)] * 2)
    normal = stats.multivariate_normal(cov=quality + covariance.of_disturbance(observed, quality))
    value, slope = misfit(geometry, observed, features, settings)
    assert value == pytest.approx(-normal.logpdf(observed.scores) - 15 * np.log(2 * np.pi))
    numeric = optimize.approx_fprime(settings, lambda at: misfit(geometry, observed, features, at)[0], 1e-6)
    np.testing.assert_allclose(slope, numeric, atol=2e-3, rtol=1e-3)


def test_guesses_scatter_as_the_model_believes(model):
    surrogate, points = Surrogate(*model), model[0].points(SPACE.sample(Sample(count=5, seed=9)))
    means, covariances = surrogate.belief(points)
    guesses = surrogate.guesses(np.array([0.0] + [1.0] * 2000), np.random.RandomState(2))(points)
    np.testing.assert_allclose(guesses[:, 0], means, atol=1e-6)
    np.testing.assert_allclose(guesses[:, 1:].mean(axis=1), means, atol=0.06)
    np.testing.assert_allclose(guesses[:, 1:].std(axis=1), np.sqrt(np.diag(covariances)), rtol=0.2)
