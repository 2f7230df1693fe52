"""A parameter space. Each axis maps [0, 1] to a parameter's values, so samplers need to know nothing else."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from schedlab.spec.conditions import Condition
from schedlab.spec.keys.space import Dimension, Sample
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.model.parameters import Parameter, Params, configure
from schedlab_instances.model.schedule import Floats

_KINDS = ("real", "integer", "size", "choice", "subset")
_MOST_REJECTIONS = 2000


@dataclass(frozen=True)
class Axis:
    parameter: str
    kind: str  # a subset has one axis of kind "member" for each of its items
    values: Sequence[Any]  # the choices, the two ends of a range, or a member
    log: bool = False

    @property
    def levels(self) -> int:
        """The number of unordered values; 0 for a numeric axis."""
        return {"choice": len(self.values), "member": 2}.get(self.kind, 0)

    def decode(self, position: float) -> Any:
        if self.levels:
            level = min(int(position * self.levels), self.levels - 1)
            return self.values[level] if self.kind == "choice" else bool(level)
        low, high = self._ends()
        value = math.exp(low + position * (high - low)) if self.log else low + position * (high - low)
        value = round(value) if self.kind == "integer" else float(f"{value:.4g}")
        value = min(max(value, self.values[0]), self.values[1])
        return int(value) if self.kind == "integer" else f"{value:.12g}n" if self.kind == "size" else value

    def encode(self, value: Any) -> float:
        """The position of a value, or the nearest one to it."""
        if self.kind == "member":
            return 0.75 if self.values[0] in value else 0.25
        if self.kind == "choice":
            return (list(self.values).index(value) + 0.5) / self.levels if value in self.values else 0.5
        if isinstance(value, str) != (self.kind == "size") or isinstance(value, list):
            return 0.5
        number = min(max(float(str(value).removesuffix("n")), self.values[0]), self.values[1])
        low, high = self._ends()
        return float(((math.log(number) if self.log else number) - low) / (high - low))

    def _ends(self) -> tuple[float, float]:
        margin = 0.5 if self.kind == "integer" else 0.0  # so that both end values get a full share
        low, high = self.values[0] - margin, self.values[1] + margin
        return (math.log(low), math.log(high)) if self.log else (low, high)


class Space:
    def __init__(
        self,
        dimensions: Mapping[str, Dimension],
        forbidden: Sequence[str],
        parameters: Sequence[Parameter],
        fixed: Params,
    ) -> None:
        self._parameters, self.defaults = parameters, configure(parameters, fixed)
        self.axes: list[Axis] = []
        self._when: dict[str, Condition] = {}
        for name, dimension in dimensions.items():
            with located(f"space, {name}"):
                self.axes += _axes(name, dimension, parameters)
                if dimension.when:
                    self._when[name] = Condition(dimension.when, self.defaults)
        with located("forbidden"):
            self._forbidden = [Condition(text, self.defaults) for text in forbidden]
        needs = {name: sorted(self._when[name].names) if name in self._when else [] for name in dimensions}
        try:
            self.names = [name for name in TopologicalSorter(needs).static_order() if name in dimensions]
        except CycleError as error:
            raise InputError(
                f"space: the conditions of {' and '.join(error.args[1][1:])} depend on each other"
            ) from None

    def allows(self, params: Params) -> bool:
        return not any(condition.holds(params) for condition in self._forbidden)

    def is_active(self, name: str, params: Params) -> bool:
        condition = self._when.get(name)
        return condition is None or (
            all(self.is_active(other, params) for other in condition.names) and condition.holds(params)
        )

    def decode(self, point: Floats, base: Params | None = None) -> dict[str, Any] | None:
        """All parameters at a point; an inactive one keeps its default. None if the point is not allowed."""
        params = dict(base or self.defaults)
        for name in self.names:
            if self.is_active(name, params):
                own = [
                    (axis, axis.decode(at))
                    for axis, at in zip(self.axes, point.tolist(), strict=True)
                    if axis.parameter == name
                ]
                params[name] = (
                    [axis.values[0] for axis, chosen in own if chosen] if own[0][0].kind == "member" else own[0][1]
                )
                if params[name] == []:
                    return None
        return configure(self._parameters, params) if self.allows(params) else None

    def encode(self, params: Params) -> Floats:
        return np.array([axis.encode(params[axis.parameter]) for axis in self.axes])

    def sample(self, plan: Sample, base: Params | None = None) -> list[dict[str, Any]]:
        """Different, allowed points; fewer than asked for only if the space holds no more."""
        found: dict[str, dict[str, Any]] = {}
        rejections = 0
        for point in _points(plan, len(self.axes)):
            params = self.decode(point, base)
            is_new = params is not None and found.setdefault(repr(params), params) is params
            rejections = 0 if is_new else rejections + 1
            if len(found) == plan.count or rejections == _MOST_REJECTIONS:
                break
        if not found:
            raise InputError("forbidden: no point of the space is allowed")
        return list(found.values())


def _axes(name: str, dimension: Dimension, parameters: Sequence[Parameter]) -> list[Axis]:
    def validate(value: Any) -> Any:
        return configure(parameters, {name: value})[name]

    kinds = [kind for kind in _KINDS if getattr(dimension, kind) is not None]
    if len(kinds) != 1:
        raise InputError(f"give exactly one of: {', '.join(_KINDS)}")
    kind, values = kinds[0], getattr(dimension, kinds[0])
    if kind == "subset":
        return [Axis(name, "member", [item]) for item in sorted(set(validate(values)))]
    if kind == "choice":
        return [Axis(name, kind, [validate(value) for value in values])]
    if not values[0] < values[1] or (dimension.log and values[0] <= 0):
        raise InputError("the range must rise" + (", and start above 0 on a log scale" if dimension.log else ""))
    if kind == "integer" and any(end != int(end) for end in values):
        raise InputError("the ends of an integer range must be whole numbers")
    axis = Axis(name, kind, values, dimension.log)
    for position in (0.0, 1.0, 0.37):
        validate(axis.decode(position))
    return [axis]


def _points(plan: Sample, axes: int) -> Iterator[Floats]:
    from scipy.stats import qmc

    random = np.random.RandomState(plan.seed % 2**32)
    sobol = qmc.Sobol(axes, seed=random) if plan.method == "sobol" else None
    while True:
        yield from sobol.random(256) if sobol else random.random_sample((256, axes))
