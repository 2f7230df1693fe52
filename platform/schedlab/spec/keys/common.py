"""The kinds of value that several tables of a spec take."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from schedlab.runs.run import LONGEST_TIME_LIMIT


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _seeds(value: Any) -> Any:
    if type(value) is int and 1 <= value <= 10**8:
        return range(1, value + 1)
    if isinstance(value, list) and value and all(type(seed) is int and abs(seed) < 2**63 for seed in value):
        return list(dict.fromkeys(value))
    raise ValueError("must be a count from 1 to 100,000,000, or a list of whole numbers")


OneOrMore = BeforeValidator(_listed)
Seeds = Annotated[Any, BeforeValidator(_seeds)]
Seconds = Annotated[float, Field(gt=0, le=LONGEST_TIME_LIMIT)]
Count = Annotated[int, Field(ge=1)]
Bounds = Annotated[list[float], Field(min_length=2, max_length=2)]
Values = Annotated[list[Any], Field(min_length=1)]
InstanceEntries = Annotated[list[Any], OneOrMore, Field(min_length=1)]


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)
