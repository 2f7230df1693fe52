"""New candidates: spread over the space at first, then ever closer around the elites."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import special

from schedlab.spec.keys.space import Sample
from schedlab.spec.space import Space
from schedlab.tuning.trials import Candidate
from schedlab_instances.model.schedule import Floats

_FIRST_SPREAD = 0.5  # half of an axis
_TRIES = 100  # for one child that is allowed and new
_SOFT_RESTART_AFTER = 10  # repeats in a row, after which the distribution is too narrow
_RESTART_SPREAD = 0.25
_HIGHEST_JOINT_ODDS = 0.2  # of drawing the likeliest value on every axis, so that no value becomes certain


@dataclass
class _Distribution:
    """Where a candidate's children fall. They inherit a copy."""

    spread: float = _FIRST_SPREAD  # on numeric axes
    odds: dict[int, Floats] = field(default_factory=dict)  # of each value, by categorical axis


class Sampler:
    def __init__(self, space: Space, given: list[dict[str, Any]], random: np.random.RandomState) -> None:
        self._space, self._given, self._random = space, given, random
        self._distributions: dict[Candidate, _Distribution] = defaultdict(_Distribution)

    def first(self, count: int) -> list[Candidate]:
        """The given points, then a Sobol sample."""
        sampled = self._space.sample(Sample(count=count, seed=int(self._random.randint(2**31))))
        points = self._given + [params for params in sampled if params not in self._given]
        return [Candidate(params, race=1) for params in points[:count]]

    def around(
        self, elites: Sequence[Candidate], count: int, race: int, progress: float, known: Collection[str]
    ) -> list[Candidate]:
        """Better elites get more children. `progress` is the share of the races that is over."""
        for elite in elites:
            self._narrow(elite, count, progress)
        weights = np.arange(len(elites), 0, -1)
        children: dict[str, Candidate] = {}
        for _ in range(count):
            parent = elites[self._random.choice(len(elites), p=weights / weights.sum())]
            for attempt in range(_TRIES):
                params = self._space.decode(self._draw(parent, widened=attempt >= _SOFT_RESTART_AFTER))
                if params is not None and repr(params) not in known and repr(params) not in children:
                    child = children[repr(params)] = Candidate(params, race)
                    inherited = self._distributions[parent]
                    self._distributions[child] = _Distribution(inherited.spread, dict(inherited.odds))
                    break
        return list(children.values())

    def _narrow(self, elite: Candidate, children: int, progress: float) -> None:
        distribution, per_axis = self._distributions[elite], 1 / len(self._space.axes)
        distribution.spread *= (1 / max(children, 1)) ** per_axis
        centre = self._space.encode(elite.params)
        for index, axis in enumerate(self._space.axes):
            if axis.levels:
                odds = distribution.odds.get(index, np.full(axis.levels, 1 / axis.levels)) * (1 - progress)
                odds[int(centre[index] * axis.levels)] += progress
                odds = np.minimum(odds, _HIGHEST_JOINT_ODDS**per_axis)
                distribution.odds[index] = odds / odds.sum()

    def _draw(self, parent: Candidate, widened: bool) -> Floats:
        point, distribution = self._space.encode(parent.params), self._distributions[parent]
        spread = max(distribution.spread, _RESTART_SPREAD) if widened else distribution.spread
        inactive = self._space.inactive(parent.params)
        for index, axis in enumerate(self._space.axes):
            if axis.parameter in inactive or (widened and axis.levels):
                point[index] = self._random.random_sample()
            elif axis.levels:
                point[index] = (self._random.choice(axis.levels, p=distribution.odds[index]) + 0.5) / axis.levels
            else:  # a normal draw, truncated to [0, 1]
                low, high = special.ndtr((np.array([0, 1]) - point[index]) / spread)
                point[index] += spread * special.ndtri(self._random.uniform(low, high))
        return np.clip(point, 0, 1)
