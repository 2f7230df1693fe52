"""New candidates: spread over the space at first, then ever closer around the elites."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from schedlab.spec.keys.space import Sample
from schedlab.spec.space import Space
from schedlab_instances.model.parameters import Params
from schedlab_instances.model.schedule import Floats

_FIRST_SPREAD = 0.5
_TRIES = 100
_SOFT_RESTART_AFTER = 10  # repeats in a row, after which the model is too narrow


@dataclass(eq=False)
class Candidate:
    params: Params
    race: int
    spread: float = _FIRST_SPREAD
    odds: dict[int, Floats] = field(default_factory=dict)  # by categorical axis
    costs: dict[int, float] = field(default_factory=dict)  # by (instance, seed) pair; inf if the run failed
    seconds: dict[int, float] = field(default_factory=dict)


class Sampler:
    def __init__(self, space: Space, random: np.random.RandomState) -> None:
        self._space, self._random = space, random

    def first(self, count: int) -> list[Candidate]:
        """The defaults, then a Sobol sample."""
        space = self._space
        sampled = space.sample(Sample(count=count, seed=int(self._random.randint(2**31))))
        defaults = [space.defaults] if space.allows(space.defaults) else []
        return [Candidate(params, 1) for params in [*defaults, *(p for p in sampled if p not in defaults)][:count]]

    def around(
        self, elites: Sequence[Candidate], count: int, race: int, progress: float, known: Collection[str]
    ) -> list[Candidate]:
        """Better elites get more children. `progress` is the share of the races that is over."""
        for elite in elites:
            self._narrow(elite, count, progress)
        weights = np.arange(len(elites), 0, -1) / sum(range(len(elites) + 1))
        children: dict[str, Candidate] = {}
        for _ in range(count):
            parent = elites[self._random.choice(len(elites), p=weights)]
            for attempt in range(_TRIES):
                params = self._space.decode(self._draw(parent, widened=attempt >= _SOFT_RESTART_AFTER))
                if params is not None and repr(params) not in known and repr(params) not in children:
                    children[repr(params)] = Candidate(params, race, parent.spread, dict(parent.odds))
                    break
        return list(children.values())

    def _narrow(self, elite: Candidate, children: int, progress: float) -> None:
        elite.spread *= (1 / max(children, 1)) ** (1 / len(self._space.axes))
        centre = self._space.encode(elite.params)
        for index, axis in enumerate(self._space.axes):
            if axis.levels:
                odds = elite.odds.get(index, np.full(axis.levels, 1 / axis.levels)) * (1 - progress)
                odds[int(centre[index] * axis.levels)] += progress
                odds = np.minimum(odds, 0.2 ** (1 / len(self._space.axes)))  # no value becomes certain
                elite.odds[index] = odds / odds.sum()

    def _draw(self, parent: Candidate, widened: bool) -> Floats:
        point, spread = self._space.encode(parent.params), max(parent.spread, 0.25 * widened)
        for index, axis in enumerate(self._space.axes):
            if not self._space.is_active(axis.parameter, parent.params) or (widened and axis.levels):
                point[index] = self._random.random_sample()
            elif axis.levels:
                point[index] = (self._random.choice(axis.levels, p=parent.odds[index]) + 0.5) / axis.levels
            else:  # a normal draw, truncated to [0, 1]
                low, high = special.ndtr((np.array([0, 1]) - point[index]) / spread)
                point[index] += spread * special.ndtri(self._random.uniform(low, high))
        return np.clip(point, 0, 1)
