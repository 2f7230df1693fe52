"""The top level of a spec."""

from typing import Annotated, Literal

from pydantic import Field

from schedlab.spec.keys.common import InstanceEntries, OneOrMore, Seconds, Seeds, Table
from schedlab.spec.keys.problem import Problem
from schedlab.spec.keys.solver import SolverBlock
from schedlab.spec.keys.tune import Tune


class Quick(Table):
    """What `--quick` changes."""

    instances: InstanceEntries | None = None
    seeds: Seeds = None
    time_limit: Seconds | None = None


class SpecFile(Table):
    name: str | None = None
    instances: InstanceEntries
    seeds: Seeds = range(1, 2)
    time_limit: Seconds | None = None
    reference: Annotated[list[str], OneOrMore] | None = None
    retries: Annotated[int, Field(ge=0, le=100)] = 2
    timeout: Seconds | None = None
    memory_limit: Annotated[float, Field(gt=0)] | None = None
    overrun: Literal["warn", "fail"] = "warn"
    problem: Problem | None = None
    solver: Annotated[list[SolverBlock], OneOrMore, Field(min_length=1)]
    tune: Tune | None = None
    quick: Quick | None = None
