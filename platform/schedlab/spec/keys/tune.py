"""The `[tune]` table."""

from typing import Annotated, Any, Literal

from pydantic import Field

from schedlab.spec.keys.common import Count, InstanceEntries, OneOrMore, Seconds, Table


class Tune(Table):
    method: Literal["model", "racing"] | None = None
    objective: Literal["final", "anytime"] = "final"
    budget: Count | None = None
    budget_seconds: Seconds | None = None
    test_instances: InstanceEntries | None = None
    holdout: Annotated[float, Field(ge=0, lt=1)] = 0.3
    stratify: Annotated[list[str], OneOrMore] | None = None
    seed: Annotated[int, Field(ge=0, le=10**9)] = 1
    first_test: Annotated[int, Field(ge=2)] = 5
    confidence: Annotated[float, Field(gt=0, lt=1)] = 0.95
    block: Count | None = None
    initial: list[dict[str, Any]] = []
    deterministic: bool = False
    front: bool = True
    ablation: bool = False
