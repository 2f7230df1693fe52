"""Shor's r-algorithm: minimising a convex, non-smooth function by subgradients in a dilated space.

Plain subgradient steps zigzag across the many ridges of a Lagrangian dual. This method shrinks space
across each ridge that it meets, much as a quasi-Newton method learns curvature.
"""

import math

import numpy as np

from schedlab_instances.model.schedule import Floats

_DILATION = 3.0
_SHRINK, _GROW = 0.95, 1.2  # the step, after a line search of one step and of three
_FORGET = 0.01  # the share of the plain metric mixed into an inherited one


class Dilation:
    """Evaluate the function at `point`, and hand its subgradient to `advance`."""

    def __init__(self, point: Floats, step: float, metric: Floats | None = None) -> None:
        plain = np.eye(len(point))
        self.metric = plain if metric is None else metric * (len(point) / metric.trace()) + _FORGET * plain
        self.point, self._step = point, step
        self._previous: Floats | None = None
        self._direction = np.zeros(len(point))
        self._steps_on_line = 0

    def advance(self, subgradient: Floats) -> None:
        if self._previous is None or (subgradient * self._direction).sum() <= 0:
            self._turn(subgradient)
        self._steps_on_line += 1
        if self._steps_on_line >= 3:
            self._step *= _GROW
        self.point = self.point - self._step * self._direction

    def _turn(self, subgradient: Floats) -> None:
        if self._previous is not None:
            across = self._scaled(subgradient - self._previous)
            self.metric = self.metric - (1 - _DILATION**-2) * across[:, None] * across
        if self._steps_on_line == 1:
            self._step *= _SHRINK
        self._previous, self._direction, self._steps_on_line = subgradient, self._scaled(subgradient), 0

    def _scaled(self, vector: Floats) -> Floats:
        # einsum, not BLAS: one thread, and the same bits on every machine.
        image: Floats = np.einsum("ij,j->i", self.metric, vector)
        length = float((image * vector).sum())
        return image / math.sqrt(length) if length > 1e-200 else np.zeros(len(vector))
