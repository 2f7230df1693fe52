"""A solver block's `space` and `sample`."""

from typing import Annotated, Literal

from pydantic import Field

from schedlab.spec.keys.common import Bounds, Table, Values


class Dimension(Table):
    real: Bounds | None = None
    integer: Bounds | None = None
    size: Bounds | None = None
    choice: Values | None = None
    subset: Values | None = None
    log: bool = False
    when: str | None = None


class Sample(Table):
    count: Annotated[int, Field(ge=1, le=10**6)]
    method: Literal["random", "sobol"] = "sobol"
    seed: Annotated[int, Field(ge=0)] = 1
