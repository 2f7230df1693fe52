"""Numbers with more decimals than an instance can hold exactly."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

from schedlab_instances.files.numbers import Exact
from schedlab_instances.model.limits import MAX_DECIMALS

# 3.333333333333333 is ten thirds. Seconds in an hour cover the quotients that sheets mostly hold.
_COMMON_DENOMINATOR = 3600
_FLOAT_NOISE = 1e-11


class Rounding:
    def __init__(self, decimals: int = MAX_DECIMALS) -> None:
        self.decimals = decimals
        self.headers: dict[str, None] = {}  # under which something was rounded
        self._is_suspended = False

    @contextmanager
    def suspended(self) -> Iterator[None]:
        self._is_suspended = True
        try:
            yield
        finally:
            self._is_suspended = False

    def __call__(self, number: Exact, header: str) -> Exact:
        if self._is_suspended or 10**self.decimals % number.denominator == 0:
            return whole_if_possible(number)
        rounded = Fraction(round(number * _COMMON_DENOMINATOR), _COMMON_DENOMINATOR)
        if not math.isclose(rounded, number, rel_tol=_FLOAT_NOISE, abs_tol=_FLOAT_NOISE):
            rounded = round(Fraction(number), self.decimals)
        if rounded != number:
            self.headers[header] = None
        return whole_if_possible(rounded)

    @property
    def notes(self) -> list[str]:
        named = ", ".join(header or "the changeovers" for header in self.headers)
        return [f"rounded, by less than {10.0**-self.decimals:.{self.decimals}f}: {named}"] if named else []


def whole_if_possible(number: Exact) -> Exact:
    return number.numerator if number.denominator == 1 else number
