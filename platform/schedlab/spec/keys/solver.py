"""A `[[solver]]` block."""

from typing import Annotated, Any, Literal

from pydantic import Field

from schedlab.spec.keys.common import OneOrMore, Seconds, Table, Values
from schedlab.spec.keys.space import Dimension, Sample


class SolverBlock(Table):
    name: Annotated[str, Field(min_length=1)]
    problem: str | None = None
    params: dict[str, Any] = {}
    grid: dict[str, Values] = {}
    space: dict[str, Dimension] = {}
    forbidden: Annotated[list[str], OneOrMore] = []
    sample: Sample | None = None
    time_limit: Annotated[list[Seconds], OneOrMore] = []
    files: Annotated[list[str], OneOrMore] = []
    function: str | None = None
    folder: str | None = None
    own_folder: bool = False
    warm_up: bool | None = None
    command: Annotated[list[str], Field(min_length=1)] | None = None
    format: str = "json"
    returns: Literal["sequence", "objective"] = "sequence"
    first_job: Annotated[int, Field(ge=0, le=1)] = 1
    grace: Seconds = 1.0
    switches: dict[str, str] = {}
    fields: Annotated[list[Annotated[str, Field(min_length=1)]], OneOrMore] = []
    pattern: Annotated[list[str], OneOrMore] = []
    exit_statuses: Annotated[list[Annotated[int, Field(ge=0, le=255)]], OneOrMore, Field(min_length=1)] = [0]
    anytime: bool | None = None
