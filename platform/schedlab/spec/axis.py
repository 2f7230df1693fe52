"""One axis of a parameter space. It maps [0, 1] to a parameter's values, so samplers need to know nothing else."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

_SIGNIFICANT_DIGITS = 4  # so that values stay readable
_LEAST_STEPS = 1000  # into which rounding must leave a real range divided
_ALL_DIGITS = 17  # of a float


@dataclass(frozen=True)
class Axis:
    parameter: str
    kind: str  # as in the spec; a subset has one axis of kind "member" for each of its items
    values: Sequence[Any]  # the choices, the two ends of a range, or a member
    log: bool = False
    decimals: int | None = None  # of a real; None rounds to significant digits
    rounds_to_range: bool = True  # False keeps four significant digits, however narrow the range is

    @property
    def levels(self) -> int:
        """The number of unordered values; 0 for an axis along which values rise."""
        return len(self.values) if self.kind == "choice" else 2 if self.kind == "member" else 0

    @property
    def is_listed(self) -> bool:
        return self.kind in ("choice", "ordered")

    def between(self, low: float, high: float) -> "Axis | None":
        """With the ends that other parameters give it. None if no value lies between them."""
        if self.kind == "integer":
            low, high = math.ceil(low), math.floor(high)
        return replace(self, values=(low, high)) if low <= high and (low > 0 or not self.log) else None

    def decode(self, position: float) -> Any:
        if self.kind == "member":
            return position >= 0.5
        if self.is_listed:
            return self.values[min(int(position * len(self.values)), len(self.values) - 1)]
        low, high = self._ends()
        value = math.exp(low + position * (high - low)) if self.log else low + position * (high - low)
        value = min(max(self._rounded(value), self.values[0]), self.values[1])
        return int(value) if self.kind == "integer" else f"{value:.12g}n" if self.kind == "size" else float(value)

    def encode(self, value: Any) -> float:
        """The position of a value, or the nearest one to it."""
        if self.kind == "member":
            return 0.75 if self.values[0] in value else 0.25
        if self.is_listed:
            return (self.values.index(value) + 0.5) / len(self.values) if value in self.values else 0.5
        low, high = self._ends()
        if isinstance(value, str) != (self.kind == "size") or isinstance(value, list) or low == high:
            return 0.5
        number = float(value.removesuffix("n") if isinstance(value, str) else value)
        number = min(max(number, self.values[0]), self.values[1])
        return float(((math.log(number) if self.log else number) - low) / (high - low))

    def is_rounded_coarsely(self) -> bool:
        """Whether four digits leave it less than a tenth of the values that rounding to the range would."""
        if self.rounds_to_range or self.kind not in ("real", "size") or self.decimals is not None:
            return False
        return replace(self, rounds_to_range=True)._significant_digits() > _SIGNIFICANT_DIGITS + 1

    def _ends(self) -> tuple[float, float]:
        margin = 0.5 if self.kind == "integer" else 0.0  # so that both end values get a full share
        low, high = self.values[0] - margin, self.values[1] + margin
        return (math.log(low), math.log(high)) if self.log else (low, high)

    def _rounded(self, value: float) -> float:
        if self.kind == "integer":
            return round(value)
        if self.decimals is not None:
            return round(value, self.decimals) + 0.0  # adding zero turns -0.0 into 0.0
        return float(f"{value:.{self._significant_digits()}g}")

    def _significant_digits(self) -> int:
        low, high = self.values
        if not self.rounds_to_range:
            return _SIGNIFICANT_DIGITS
        if low == high:
            return _ALL_DIGITS
        digits_before_point = math.ceil(math.log10(max(abs(low), abs(high))))
        digits_after_point = math.ceil(-math.log10((high - low) / _LEAST_STEPS) - 1e-9)
        return min(max(_SIGNIFICANT_DIGITS, digits_before_point + digits_after_point), _ALL_DIGITS)
