"""An instance with what only people need: its name, its jobs' names, its features and its units."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

from schedlab_instances.model.instance import Instance

Feature = int | float | str


@dataclass(frozen=True)
class Units:
    """Solvers work in whole ticks. These turn ticks back into the numbers and dates of the user's file."""

    time_scale: int = 1  # ticks per unit of time
    weight_scale: int = 1
    objective_scale: int = 1
    start: datetime | None = None
    unit: timedelta | None = None

    def time(self, ticks: int) -> int | float:
        return _plain(ticks / self.time_scale)

    def objective(self, value: float) -> int | float:
        return _plain(round(value / self.objective_scale, 12))

    def moment(self, ticks: int) -> int | float | datetime:
        if self.start is None or self.unit is None:
            return self.time(ticks)
        try:
            return self.start + self.unit * ticks / self.time_scale
        except OverflowError:
            return self.time(ticks)


@dataclass(frozen=True)
class NamedInstance:
    name: str
    instance: Instance
    features: Mapping[str, Feature] = field(default_factory=dict)
    job_names: tuple[str, ...] | None = None
    machine_names: tuple[str, ...] | None = None
    units: Units = Units()
    notes: tuple[str, ...] = ()  # how the file was understood, for the user to confirm
    files: tuple[Path, ...] = ()  # that it was read from

    def job_label(self, job: int) -> str | int:
        return self.job_names[job] if self.job_names else job + 1

    def machine_label(self, machine: int) -> str | int:
        return self.machine_names[machine] if self.machine_names else machine + 1

    def content_hash(self) -> str:
        """Equal for instances whose runs are interchangeable, whatever their names."""
        scales = (self.units.time_scale, self.units.objective_scale)
        return self.instance.content_hash() + ("" if scales == (1, 1) else "/{}/{}".format(*scales))


def _plain(value: float) -> int | float:
    return int(value) if value == int(value) else value
