"""What a tuning did, as stored in tuning.json for the report and for MLflow."""

from typing import Any

from pydantic import BaseModel, ValidationError

from schedlab.files import write_atomically
from schedlab.store.experiment import Experiment
from schedlab.store.schema import FORMAT_VERSION, require_known_version
from schedlab_instances.model.errors import InputError


class CandidateRecord(BaseModel):
    params: dict[str, Any]
    race: int  # the one that it was sampled for
    runs: int
    gap: float | None  # estimated for the average training run
    seconds: float | None


class Step(BaseModel):
    """The state after one elimination test."""

    race: int
    spent: float
    alive: list[int]  # candidates, counted from 1, best first


class Verdict(BaseModel):
    """The winner against the defaults on the held-out instances, in points of gap."""

    lead: float
    low: float | None
    high: float | None
    instances: int
    text: str


class TuningRecord(BaseModel):
    format_version: int = FORMAT_VERSION
    solver: str
    time_limit: float | None
    budget_unit: str
    candidates: list[CandidateRecord]
    steps: list[Step]
    winner: int
    importance: dict[str, float]
    verdict: Verdict | None = None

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
