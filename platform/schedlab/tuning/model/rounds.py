"""A round of the model-based tuner, as it is decided and stored."""

from typing import Any, Literal

from pydantic import BaseModel


class PlannedBatch(BaseModel):
    candidates: list[dict[str, Any]]  # their tuned parameters
    pairs: list[int]


class Fit(BaseModel):
    """The model's settings, from which its next fit starts."""

    settings: list[float]
    observations: int  # on which they were fitted


class Round(BaseModel):
    phase: Literal["opening", "search", "final", "end"]
    budget: float  # under which it was decided
    runs_before: int
    batches: list[PlannedBatch]
    leaders: list[int] = []  # the best candidates before the round, counted from 1; at the end, the winner is first
    fit: Fit | None = None
