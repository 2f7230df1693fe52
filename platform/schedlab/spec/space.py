"""A parameter space: its axes, and the conditions under which parameters are active and points are allowed."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from schedlab.messages import counted, warn
from schedlab.spec.axis import Axis
from schedlab.spec.conditions import Expression, expression
from schedlab.spec.dimensions import axes_of
from schedlab.spec.keys.space import Dimension, Sample
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.model.parameters import Parameter, Params, configure
from schedlab_instances.model.schedule import Floats

_MOST_REJECTIONS = 2000  # in a row, after which the space counts as used up


class Space:
    def __init__(
        self,
        dimensions: Mapping[str, Dimension],
        forbidden: Sequence[str],
        parameters: Sequence[Parameter],
        fixed: Params,
        rounds_to_range: bool = True,
    ) -> None:
        self._parameters = {parameter.name: parameter for parameter in parameters}
        self.defaults = configure(parameters, fixed)
        self.axes: list[Axis] = []
        self._indices: dict[str, range] = {}  # of each parameter's axes
        self._when: dict[str, Expression] = {}
        self._moving_ends: dict[str, dict[int, Expression]] = {}  # by parameter, then 0 for low and 1 for high
        for name, dimension in dimensions.items():
            with located(f"space, {name}"):
                self._add(name, dimension, axes_of(name, dimension, parameters, rounds_to_range))
        with located("forbidden"):
            self._forbidden = [expression(text, self.defaults) for text in forbidden]
        try:
            order = TopologicalSorter({name: sorted(self.parents(name)) for name in dimensions}).static_order()
            self.names = [name for name in order if name in dimensions]
        except CycleError as error:
            cycle = " and ".join(error.args[1][1:])
            raise InputError(f"space: the conditions of {cycle} depend on each other") from None
        self._dependent = [name for name in self.names if name in self._when or name in self._moving_ends]

    def _add(self, name: str, dimension: Dimension, axes: list[Axis]) -> None:
        self._indices[name] = range(len(self.axes), len(self.axes) + len(axes))
        self.axes += axes
        if dimension.when:
            self._when[name] = expression(dimension.when, self.defaults)
        for side, end in enumerate(dimension.real or dimension.integer or ()):
            if isinstance(end, str):
                self._moving_ends.setdefault(name, {})[side] = expression(end, self.defaults)

    def parents(self, name: str) -> set[str]:
        """The parameters on which its condition or its range depends."""
        rules = [self._when.get(name), *self._moving_ends.get(name, {}).values()]
        return {parent for rule in rules if rule for parent in rule.names}

    def ruling_names(self) -> set[str]:
        """The parameters that decide which others are active, and whether a point is allowed."""
        names = {name for rule in self._forbidden for name in rule.names}
        subsets = {axis.parameter for axis in self.axes if axis.kind == "member"}  # which must not be empty
        return names.union(subsets, *map(self.parents, self.names))

    def inactive(self, params: Params) -> set[str]:
        names: set[str] = set()
        for name in self._dependent:
            if not self._is_activated(name, params, names):
                names.add(name)
        return names

    def is_active(self, name: str, params: Params) -> bool:
        return name not in self.inactive(params)

    def active(self, params: Params) -> dict[str, Any]:
        """The parameters that take effect, whether or not the space varies them."""
        inactive = self.inactive(params)
        return {name: value for name, value in params.items() if name not in inactive}

    def completed(self, settings: Params) -> dict[str, Any]:
        """All parameters, given some. As in `decode`, an inactive one keeps its default."""
        params = configure(list(self._parameters.values()), {**self.defaults, **settings})
        return params | {name: self.defaults[name] for name in self.inactive(params)}

    def broken_rule(self, params: Params) -> str | None:
        """The first entry of `forbidden` that holds."""
        inactive = self.inactive(params) if self._forbidden else ()
        return next((rule.text for rule in self._forbidden if rule.holds(params, inactive)), None)

    def allows(self, params: Params) -> bool:
        return self.broken_rule(params) is None

    def keeps_moving_ends(self, params: Params) -> bool:
        """Whether each active parameter lies within the ends that the others give it."""
        for name in self._moving_ends.keys() - self.inactive(params):
            axis = self.axis_at(self._indices[name][0], params)
            if axis is None or not axis.values[0] <= params[name] <= axis.values[1]:
                return False
        return True

    def axis_at(self, index: int, params: Params) -> Axis | None:
        """An axis with the ends that it has in a configuration. None if it has no value there."""
        axis = self.axes[index]
        if axis.parameter not in self._moving_ends:
            return axis
        ends = list(axis.values)
        for side, rule in self._moving_ends[axis.parameter].items():
            ends[side] = rule.value(params, ())
            if isinstance(ends[side], str | list):
                raise InputError(f"space, {axis.parameter}: '{rule.text}' gives {ends[side]!r}, not a number")
        return axis.between(*ends) if all(end is not None and math.isfinite(end) for end in ends) else None

    def decode(self, point: Floats, base: Params | None = None) -> dict[str, Any] | None:
        """All parameters at a point; an inactive one keeps its default. None if the point is not allowed."""
        params, positions = dict(base or self.defaults), point.tolist()
        inactive: set[str] = set()
        for name in self.names:
            if not self._is_activated(name, params, inactive):
                inactive.add(name)
            elif (value := self._value(name, positions, params)) is None:
                return None
            else:
                params[name] = self._parameters[name].validate(value)
        return None if any(rule.holds(params, inactive) for rule in self._forbidden) else params

    def encode(self, params: Params) -> Floats:
        axes = [self.axis_at(index, params) for index in range(len(self.axes))]
        return np.array([axis.encode(params[axis.parameter]) if axis else 0.5 for axis in axes])

    def sample(self, plan: Sample, base: Params | None = None) -> list[dict[str, Any]]:
        """Different, allowed points; fewer than asked for only if the space holds no more."""
        found: dict[str, dict[str, Any]] = {}
        rejections = 0
        for point in _points(plan, len(self.axes)):
            params = self.decode(point, base)
            if params is None or repr(params) in found:
                rejections += 1
            else:
                found[repr(params)], rejections = params, 0
            if len(found) == plan.count or rejections == _MOST_REJECTIONS:
                break
        if not found:
            raise InputError("forbidden: no point of the space is allowed")
        return list(found.values())

    def sweep_sample(self, plan: Sample, base: Params | None = None) -> list[dict[str, Any]]:
        """A sample that the user asked for, with a warning if it falls short."""
        points = self.sample(plan, base)
        if len(points) < plan.count:
            warn(f"sample: count is {plan.count:,}, but the space holds only {counted(len(points), 'allowed point')}")
        self.warn_of_coarse_rounding()
        return points

    def warn_of_coarse_rounding(self) -> None:
        for axis in self.axes:
            if axis.parameter not in self._moving_ends and axis.is_rounded_coarsely():
                warn(
                    f"this experiment began when reals had four digits, which leaves {axis.parameter} few values in "
                    "its range; --redo-changed rounds relative to the range"
                )

    def _is_activated(self, name: str, params: Params, inactive: Collection[str]) -> bool:
        if name in self._when and not self._when[name].activates(params, inactive):
            return False
        return name not in self._moving_ends or all(
            rule.names.isdisjoint(inactive) for rule in self._moving_ends[name].values()
        )

    def _value(self, name: str, positions: list[float], params: Params) -> Any:
        """None for an empty subset or an empty range."""
        indices = self._indices[name]
        if self.axes[indices[0]].kind == "member":
            return [self.axes[at].values[0] for at in indices if self.axes[at].decode(positions[at])] or None
        axis = self.axis_at(indices[0], params)
        return axis.decode(positions[indices[0]]) if axis else None


def _points(plan: Sample, axes: int) -> Iterator[Floats]:
    from scipy.stats import qmc

    random = np.random.RandomState(plan.seed % 2**32)
    sobol = qmc.Sobol(axes, seed=random) if plan.method == "sobol" else None
    while True:
        yield from sobol.random(256) if sobol else random.random_sample((256, axes))
