"""A space as the model sees it. A point has a position in [0, 1] on each axis, or NaN where that is inactive."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from schedlab.spec.axis import Axis
from schedlab.spec.space import Space
from schedlab_instances.model.parameters import Params
from schedlab_instances.model.schedule import Floats

_WAVES = np.arange(1, 7)  # the cosines that, with a straight line, make up the effect of one numeric parameter
_WAVE_HEIGHTS = 1.0 / _WAVES**1.5  # so that smooth effects are likelier than wiggly ones
_LEVEL_DISTANCE = 0.5  # two choices are then about as far apart as the ends of a range, less a quarter
_LEVEL_DEPARTURE = 0.5
_MOST_REMEMBERED = 50_000


class Features(NamedTuple):
    places: Floats  # coordinates, whose distances tell how alike two points are
    shapes: Floats  # functions of one axis each, whose weighted sums are the parameters' own effects
    marks: Floats  # one column, equal for equal points


class Geometry:
    def __init__(self, space: Space) -> None:
        self.space, self.axes = space, space.axes
        self.is_unordered = np.array([bool(axis.levels) for axis in self.axes])
        self._default_positions = space.encode(space.defaults)
        ruling = space.ruling_names()
        self._ruling = [index for index, axis in enumerate(self.axes) if axis.parameter in ruling]
        self._points: dict[str, Floats] = {}
        self._inactive_axes: dict[bytes, Any] = {}  # by the ruling positions; all axes where those are not allowed
        columns = [_columns(axis, np.array([0.5])) for axis in self.axes]
        # The axis to which each column of the features belongs.
        self.place_axes = np.repeat(np.arange(len(columns)), [places.shape[1] for places, _ in columns])
        self.shape_axes = np.repeat(np.arange(len(columns)), [shapes.shape[1] for _, shapes in columns])

    def points(self, configurations: Sequence[Params]) -> Floats:
        keys = [repr(params) for params in configurations]
        for key, params in zip(keys, configurations, strict=True):
            if key not in self._points:
                self._points[key] = np.where(self._mask(params), np.nan, self.space.encode(params))
        return np.array([self._points[key] for key in keys])

    def params(self, point: Floats) -> dict[str, Any] | None:
        return self.space.decode(np.nan_to_num(point, nan=0.5))

    def settle(self, positions: Floats) -> Floats:
        """The points nearest to rows of positions. A row that is not allowed becomes all NaN."""
        points = np.column_stack([_snapped(axis, own) for axis, own in zip(self.axes, positions.T, strict=True)])
        if len(self._inactive_axes) > _MOST_REMEMBERED:
            self._inactive_axes.clear()
        for point, ruling in zip(points, points[:, self._ruling], strict=True) if self._ruling else ():
            if (key := ruling.tobytes()) not in self._inactive_axes:
                params = self.space.decode(point)
                self._inactive_axes[key] = slice(None) if params is None else self._mask(params)
            point[self._inactive_axes[key]] = np.nan
        return points

    def features(self, points: Floats) -> Features:
        columns = [_columns(axis, own) for axis, own in zip(self.axes, points.T, strict=True)]
        places, shapes = (np.nan_to_num(np.hstack(kind), copy=False) for kind in zip(*columns, strict=True))
        unrelated_weights = np.sin(1 + np.arange(places.shape[1]))
        return Features(places, shapes, (places * unrelated_weights).sum(axis=1, keepdims=True))

    def departures(self, points: Floats) -> Floats:
        """How far each position lies from the default, from 0 to 1. Half of a range is already most of the way."""
        shifts = abs(points - self._default_positions)
        far = np.where(self.is_unordered, _LEVEL_DEPARTURE * (shifts > 1e-9), np.tanh((2 * shifts) ** 2))
        return np.where(np.isnan(points), 0.0, far)

    def _mask(self, params: Params) -> Any:
        inactive = self.space.inactive(params)
        return np.array([axis.parameter in inactive for axis in self.axes])


def _columns(axis: Axis, positions: Floats) -> tuple[Floats, Floats]:
    """An axis's places and shapes. An inactive one gives zero or NaN: it has no effect, and lies in the middle."""
    column = positions[:, None]
    if axis.levels:
        is_level = (np.floor(column * axis.levels) == np.arange(axis.levels)).astype(float)
        return _LEVEL_DISTANCE * is_level, is_level
    waves = np.cos(np.pi * _WAVES * column, dtype=np.float32)
    return column - 0.5, np.hstack([2 * column - 1, _WAVE_HEIGHTS * waves])


def _snapped(axis: Axis, positions: Floats) -> Floats:
    """The positions of the values that the given ones stand for. Reals, and ranges that move, stay as they are."""
    if axis.levels or axis.is_listed:
        count = axis.levels or len(axis.values)
        middles: Floats = (np.floor(positions * count).clip(max=count - 1) + 0.5) / count
        return middles
    if axis.kind != "integer" or any(isinstance(end, str) for end in axis.values):
        return positions
    scale, unscale = (np.log, np.exp) if axis.log else (np.asarray, np.asarray)
    first, last = map(float, axis.values)
    low, high = scale(first - 0.5), scale(last + 0.5)
    snapped: Floats = (scale(unscale(low + positions * (high - low)).round().clip(first, last)) - low) / (high - low)
    return snapped
