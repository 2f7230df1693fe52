"""What every problem's instance offers: its arrays, and its rules in plain code."""

import dataclasses
import hashlib
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from schedlab_instances.model.errors import InputError
from schedlab_instances.model.fields import Field
from schedlab_instances.model.limits import MAX_MAGNITUDE, MAX_OBJECTIVE, check_size
from schedlab_instances.model.schedule import Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance(ABC):
    """The numbers of one instance, as read-only arrays. It has no name, so no solver can see one."""

    problem: ClassVar[str]
    maximise: ClassVar[bool] = False
    jobs_are_optional: ClassVar[bool] = False

    processing: Ints
    setup: Ints

    def __post_init__(self) -> None:
        axes = self.fields()["processing"].shape
        if np.ndim(self.processing) != len(axes):
            raise InputError(f"processing must be {'a list' if len(axes) == 1 else 'a matrix'} of numbers")
        sizes = {"m": 1, **dict(zip(axes, np.shape(self.processing), strict=True))}
        check_size(sizes["n"], sizes["m"])
        for name, field in self.fields().items():
            object.__setattr__(self, name, field.array(name, getattr(self, name), sizes))
        if self.horizon > MAX_MAGNITUDE:
            raise InputError(f"the horizon of {self.horizon:,} is beyond the limit of {MAX_MAGNITUDE:.0e}")
        if self.worst_objective > MAX_OBJECTIVE:
            raise InputError("the objective could exceed 2^53; use a coarser unit or smaller weights")

    def __reduce__(self) -> tuple[Any, ...]:
        # Through the constructor, so that the copy is read-only too.
        return partial(type(self), **self.arrays()), ()

    @classmethod
    def of(cls, **arrays: ArrayLike) -> Self:
        """The constructor, typed for plain lists."""
        return cls(**arrays)  # type: ignore[arg-type]

    @classmethod
    @cache
    def fields(cls) -> dict[str, Field]:
        return {field.name: field.metadata["field"] for field in dataclasses.fields(cls)}

    def arrays(self) -> dict[str, NDArray[Any]]:
        return {name: getattr(self, name) for name in self.fields()}

    @property
    def n(self) -> int:
        """The number of jobs."""
        return int(self.processing.shape[-1])

    @property
    def machines(self) -> int:
        return self.processing.size // self.n

    @property
    def horizon(self) -> int:
        """Bounds every completion time of interest, and its distance from every date."""
        arrays = self.arrays()
        dates = [abs(arrays[name]).max() for name, field in self.fields().items() if field.role == "moment"]
        work = (self.processing + self.setup.max(axis=-2)).sum(axis=-1).max()
        return int(work + max(dates) + np.max(arrays.get("initial_setup", 0)))

    @property
    def worst_objective(self) -> int:
        """Bounds the objective of every schedule within the horizon."""
        arrays = self.arrays()
        weights = [int(arrays[name].sum()) for name, field in self.fields().items() if field.role == "weight"]
        return self.horizon * (sum(weights) if weights else self.n)

    def content_hash(self) -> str:
        digest = hashlib.sha256(self.problem.encode())
        for name, array in sorted(self.arrays().items()):
            digest.update(f"{name}{array.shape}".encode())
            digest.update(array.astype(array.dtype.newbyteorder("<"), copy=False).data)
        return digest.hexdigest()[:32]

    def duration(self, machine: int, job: int) -> int:
        return int(self.processing[job])

    def setup_time(self, machine: int, previous: int | None, job: int) -> int:
        return 0 if previous is None else int(self.setup[previous, job])

    def availability(self, job: int) -> tuple[int, int | None]:
        """The time before which the job's setup cannot begin, and that by which the job must end."""
        return 0, None

    @abstractmethod
    def due_window(self, job: int) -> tuple[int | None, int]:
        """The completion times between which the job is neither early nor late."""

    @abstractmethod
    def job_value(self, job: int, completion: int) -> float:
        """What the job adds to the objective."""

    def best_timing(self, machine: int, sequence: list[int]) -> list[tuple[int, int]]:
        """(job, end) for the best timing of a sequence. A job that would miss its deadline is skipped."""
        timed: list[tuple[int, int]] = []
        for job in sequence:
            previous, free = timed[-1] if timed else (None, 0)
            release, deadline = self.availability(job)
            end = max(free, release) + self.setup_time(machine, previous, job) + self.duration(machine, job)
            if deadline is None or end <= deadline:
                timed.append((job, end))
        return timed
