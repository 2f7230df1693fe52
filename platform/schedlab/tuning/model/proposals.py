"""Which candidates to run next: the best point of each of several random guesses at the truth (Thompson sampling)."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice

import numpy as np

from schedlab.tuning.model.geometry import Geometry
from schedlab.tuning.model.surrogate import Surrogate
from schedlab_instances.model.parameters import Params
from schedlab_instances.model.schedule import Floats

_DARING = (0.0, 1.0)  # of a batch's first and last guess
_RANDOM_STARTS = 100  # beside the leaders, so that a climb can begin in another part of the space
_CLIMBING_STEPS, _AXES_PER_FURTHER_STEP = 8, 4  # few, so that a guess cannot lead far from what is known
_LEAST_DISTANCE = 0.08  # of the most daring guess from the others, as a share of the most relevant axis
_MOST_OPTIONS = 500  # of a guess, from which its candidate is taken
_NEIGHBOURS = 32  # tried in each step, for each guess
_STEP_SIZES = (0.03, 0.1, 0.3)  # as shares of an axis
_FURTHER_CHANGES = 1.5  # axes that a step changes on average


class Proposer:
    def __init__(
        self, geometry: Geometry, model: Surrogate, leaders: Sequence[Params], random: np.random.RandomState
    ) -> None:
        self._geometry, self._model, self._leaders, self._random = geometry, model, leaders, random

    def batches(self, anchors: Sequence[Params], size: int) -> list[list[Params]]:
        """A batch for each anchor: it, and up to `size` − 1 others, from careful guesses to daring ones."""
        daring = np.tile(np.linspace(*_DARING, size - 1), len(anchors))
        climbs = iter(self._climbs(self._model.guesses(daring, self._random)))
        batches = []
        for anchor in anchors:
            members = [anchor]
            for distance, points in zip(np.linspace(0, _LEAST_DISTANCE, size - 1), climbs, strict=False):
                options = self._apart_from(members, points, distance)
                members += islice((params for params in self._decoded(options) if params not in members), 1)
            batches.append(members)
        return batches

    def _climbs(self, guesses: Callable[[Floats], Floats]) -> Iterator[Floats]:
        """For each guess, the points that a hill climb met, best first."""
        axes = len(self._geometry.axes)
        scattered = self._allowed(self._random.random_sample((_RANDOM_STARTS, axes)))
        points = np.vstack([self._geometry.points(self._leaders), scattered])
        values = guesses(points)
        for _ in range(_CLIMBING_STEPS + axes // _AXES_PER_FURTHER_STEP):
            neighbours = self._allowed(self._moved(np.repeat(points[values.argmin(axis=0)], _NEIGHBOURS, axis=0)))
            if len(neighbours):
                points, values = np.vstack([points, neighbours]), np.vstack([values, guesses(neighbours)])
        distinct = list({point.tobytes(): row for row, point in enumerate(points)}.values())
        points, values = points[distinct], values[distinct]
        return (points[np.argsort(column, kind="stable")[:_MOST_OPTIONS]] for column in values.T)

    def _apart_from(self, members: Sequence[Params], points: Floats, distance: float) -> Floats:
        """Those near a member go last. Only differences within a batch count, so twins would tell nothing."""
        is_near = self._model.distances(points, self._geometry.points(members)).min(axis=1) < distance
        return points[np.argsort(is_near, kind="stable")]

    def _decoded(self, points: Floats) -> Iterator[Params]:
        return (params for params in map(self._geometry.params, points) if params is not None)

    def _moved(self, points: Floats) -> Floats:
        """Each point with a few of its active axes changed. Inactive ones get a random position, in case they wake."""
        random, is_active = self._random, ~np.isnan(points)
        lots = np.where(is_active, random.random_sample(points.shape), np.inf)
        chance = _FURTHER_CHANGES / is_active.sum(axis=1, keepdims=True).clip(1)
        changes = (lots < chance) | (lots == lots.min(axis=1, keepdims=True))
        anywhere = random.random_sample(points.shape)
        steps = random.choice(_STEP_SIZES, points.shape) * random.standard_normal(points.shape)
        changed = np.where(self._geometry.is_unordered, anywhere, (points + steps).clip(0, 1))
        return np.where(is_active, np.where(changes, changed, points), anywhere)

    def _allowed(self, positions: Floats) -> Floats:
        points = self._geometry.settle(positions)
        allowed: Floats = points[~np.isnan(points).all(axis=1)]
        return allowed
