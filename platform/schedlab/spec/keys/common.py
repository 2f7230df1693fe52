"""The kinds of value that several tables of a spec take."""

import re
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from schedlab.runs.run import LONGEST_TIME_LIMIT


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _unquoted(value: Any) -> Any:
    if isinstance(value, str) and re.fullmatch(r"[0-9]{0,18}\.?[0-9]{1,18}", value):
        return float(value) if "." in value else int(value)
    return value


def _seeds(value: Any) -> Any:
    value = _unquoted(value)
    if type(value) is int and 1 <= value <= 10**8:
        return range(1, value + 1)
    if isinstance(value, list) and value and all(type(seed) is int and abs(seed) < 2**63 for seed in value):
        return list(dict.fromkeys(value))
    raise ValueError("must be a count from 1 to 100,000,000, or a list of whole numbers")


OneOrMore = BeforeValidator(_listed)
Seeds = Annotated[Any, BeforeValidator(_seeds)]
Seconds = Annotated[float, Field(gt=0, le=LONGEST_TIME_LIMIT), BeforeValidator(_unquoted)]
Count = Annotated[int, Field(ge=1), BeforeValidator(_unquoted)]
Bounds = Annotated[list[float], Field(min_length=2, max_length=2)]
Values = Annotated[list[Any], Field(min_length=1)]
InstanceEntries = Annotated[list[Any], OneOrMore, Field(min_length=1)]


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)
