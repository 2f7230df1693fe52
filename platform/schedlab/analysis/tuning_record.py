"""What a tuning did, as stored in tuning.json for the report and for MLflow."""

from typing import Any, Literal

import polars as pl
from pydantic import BaseModel, ValidationError

from schedlab.analysis.labels import show
from schedlab.files import write_atomically
from schedlab.store.experiment import Experiment
from schedlab.store.schema import FORMAT_VERSION, require_known_version
from schedlab_instances.model.errors import InputError


class CandidateRecord(BaseModel):
    params: dict[str, Any]
    race: int  # or round, that it was proposed for
    runs: int
    gap: float | None  # estimated for the average training run
    seconds: float | None


class Step(BaseModel):
    """The state after one elimination test, or after one round of the model."""

    race: int
    spent: float
    alive: list[int]  # candidates, counted from 1, best first


class Verdict(BaseModel):
    """The winner against the defaults on the held-out instances, in points of gap."""

    lead: float | None  # None where there is no verdict
    low: float | None
    high: float | None
    instances: int
    text: str
    is_better: bool | None = None  # absent from the first release's records, where `low` decides


class Curve(BaseModel):
    """How the gap changes along one parameter, in points, by the model."""

    parameter: str
    member: Any  # the item whose presence varies, if the parameter is a subset
    scale: Literal["linear", "log", "levels"]
    values: list[Any]
    gaps: list[float]
    low: list[float]
    high: list[float]
    chosen: Any  # the winner's value, or None if the parameter is inactive there


class AblationStep(BaseModel):
    """What some changes gain over the step before on the held-out instances, in points of gap."""

    changes: dict[str, Any]
    gain: float | None
    low: float | None
    high: float | None


class TuningRecord(BaseModel):
    format_version: int = FORMAT_VERSION
    solver: str
    method: str = "racing"
    objective: str = "final"
    time_limit: float | None
    budget_unit: str
    candidates: list[CandidateRecord]
    steps: list[Step]
    winner: int
    importance: dict[str, float]
    verdict: Verdict | None = None
    inactive: list[str] = []  # in the winner
    curves: list[Curve] = []
    ablation: list[AblationStep] = []

    def ablation_frame(self) -> pl.DataFrame:
        rows = [
            (" ".join(f"{name}={show(value)}" for name, value in step.changes.items()), step.gain, step.low, step.high)
            for step in self.ablation
        ]
        schema = {"change": pl.String, **dict.fromkeys(("gain", "gain_low", "gain_high"), pl.Float64)}
        return pl.DataFrame(rows, schema=schema, orient="row").with_columns(total_gain=pl.col("gain").cum_sum())

    def save(self, experiment: Experiment) -> None:
        text = self.model_dump_json()
        if not experiment.tuning.is_file() or experiment.tuning.read_bytes() != text.encode():
            write_atomically(experiment.tuning, text)

    @classmethod
    def load(cls, experiment: Experiment) -> "TuningRecord | None":
        if not experiment.tuning.is_file():
            return None
        try:
            record = cls.model_validate_json(experiment.tuning.read_bytes())
        except ValidationError:
            raise InputError(f"{experiment.tuning}: is damaged; running the tuning again rewrites it") from None
        require_known_version(record.format_version, experiment.tuning)
        return record
