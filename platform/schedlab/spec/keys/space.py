"""A solver block's `space` and `sample`."""

import math
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from schedlab.spec.keys.common import Bounds, Table, Values


def _end(value: Any) -> Any:
    if not (isinstance(value, str) or (type(value) in (int, float) and abs(value) < math.inf)):
        raise ValueError("must be a number, or an expression on other parameters in quotes")
    return value


Ends = Annotated[list[Annotated[Any, AfterValidator(_end)]], Field(min_length=2, max_length=2)]


class Dimension(Table):
    real: Ends | None = None
    integer: Ends | None = None
    size: Bounds | None = None
    choice: Values | None = None
    ordered: Values | None = None
    subset: Values | None = None
    log: bool = False
    digits: Annotated[int, Field(ge=0, le=15)] | None = None
    when: str | None = None

    @property
    def listed(self) -> list[Any] | None:
        """The values, if one of a list is chosen."""
        return self.choice or self.ordered

    @property
    def typical(self) -> Any:
        """A default for a program that states none: the first value, all of a subset, or the middle of a range."""
        if self.listed:
            return self.listed[0]
        if self.size:
            return f"{sum(self.size) / 2}n"
        if ends := self.real or self.integer:
            numbers = [end for end in ends if not isinstance(end, str)] or [1]
            middle = sum(numbers) / len(numbers)
            return round(middle) if self.integer else middle if self.digits is None else round(middle, self.digits)
        return self.subset


class Sample(Table):
    count: Annotated[int, Field(ge=1, le=10**6)]
    method: Literal["random", "sobol"] = "sobol"
    seed: Annotated[int, Field(ge=0)] = 1
