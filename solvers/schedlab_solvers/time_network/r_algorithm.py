"""Shor's r-algorithm (Shor 1985): minimising a convex, non-smooth function by subgradients in a dilated space.

Plain subgradient steps zigzag across the many ridges of a Lagrangian dual. This method shrinks space
across each ridge that it meets, much as a quasi-Newton method learns curvature.

No proof rests on it: any multipliers give a valid bound, and this search only chooses good ones.
"""

import math

import numpy as np

from schedlab_instances.model.schedule import Floats

# These lie in the ranges that are usual for the method.
_DILATION = 3.0
_SHRINK = 0.95  # the step, after a line search that ended at once
_GROW, _LONG_LINE = 1.2, 3  # the step, from this step of a line search on
_FORGET = 0.01  # the share of the plain metric mixed into an inherited one, which may be nearly singular
_VANISHING = 1e-200  # a squared length that counts as zero


class RAlgorithm:
    """Evaluate the function at `point`, and hand its subgradient to `advance`."""

    def __init__(self, point: Floats, step: float, metric: Floats | None = None) -> None:
        plain = np.eye(len(point))
        self.metric = plain if metric is None else metric * (len(point) / metric.trace()) + _FORGET * plain
        self.point, self._step = point, step
        self._previous: Floats | None = None
        self._direction = np.zeros(len(point))
        self.steps = self._steps_on_line = 0

    def advance(self, subgradient: Floats) -> None:
        """Go on along the line while the function falls along it; else turn."""
        if self._previous is None or (subgradient * self._direction).sum() <= 0:
            self._turn(subgradient)
        self.steps += 1
        self._steps_on_line += 1
        if self._steps_on_line >= _LONG_LINE:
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
        return image / math.sqrt(length) if length > _VANISHING else np.zeros(len(vector))
