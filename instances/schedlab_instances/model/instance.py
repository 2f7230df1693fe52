"""What every problem's instance offers: its arrays, and its rules in plain code."""

import dataclasses
import hashlib
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from schedlab_instances.model.errors import InputError
from schedlab_instances.model.fields import Field
from schedlab_instances.model.limits import MAX_MAGNITUDE, MAX_OBJECTIVE, check_size
from schedlab_instances.model.schedule import Ints
from schedlab_instances.model.working_time import WorkingTime

_ALWAYS_OPEN = WorkingTime[int]()


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance(ABC):
    """The numbers of one instance, as read-only arrays. It has no name, so no solver can see one."""

    problem: ClassVar[str]
    maximise: ClassVar[bool] = False
    jobs_are_optional: ClassVar[bool] = False
    one_machine_per_job: ClassVar[bool] = False  # or else each job visits every machine

    processing: Ints
    setup: Ints

    def __post_init__(self) -> None:
        axes = self.fields()["processing"].shape
        if np.ndim(self.processing) != len(axes):
            raise InputError(f"processing must be {'a list' if len(axes) == 1 else 'a matrix'} of numbers")
        sizes = {"m": 1, **dict(zip(axes, np.shape(self.processing), strict=True))}
        given = self.with_defaults({name: value for name, value in vars(self).items() if value is not None})
        check_size(sizes["n"], sizes["m"], full_setups=self.stores("setup", given))
        for name, field in self.fields().items():
            if self.stores(name, given):
                object.__setattr__(self, name, field.array(name, given.get(name), sizes))
            else:
                object.__delattr__(self, name)
        self.validate()
        if self.horizon > MAX_MAGNITUDE:
            raise InputError(f"the horizon of {self.horizon:,} is beyond the limit of {MAX_MAGNITUDE:.0e}")
        if self.worst_objective > MAX_OBJECTIVE:
            raise InputError("the objective could exceed 2^53; use a coarser unit or smaller weights")

    def __reduce__(self) -> tuple[Any, ...]:
        # Through the constructor, so that the copy is read-only too.
        return partial(type(self), **self.arrays()), ()

    @classmethod
    def of(cls, **arrays: Any) -> Self:
        """The constructor, typed for plain lists."""
        return cls(**arrays)

    @classmethod
    @cache
    def fields(cls) -> dict[str, Field]:
        return {field.name: field.metadata["field"] for field in dataclasses.fields(cls)}

    @classmethod
    def with_defaults(cls, given: Mapping[str, Any]) -> Mapping[str, Any]:
        """The given values, and the defaults that depend on them."""
        return given

    @classmethod
    def stores(cls, name: str, given: Mapping[str, Any]) -> bool:
        return name in given or not cls.fields()[name].optional

    def validate(self) -> None:  # noqa: B027 (most problems have no such rule)
        """Raise InputError if the arrays, each of them sound, do not fit together."""

    def arrays(self) -> dict[str, NDArray[Any]]:
        """The arrays that are stored, by name. They are the constructor's arguments."""
        return {name: vars(self)[name] for name in self.fields() if name in vars(self)}

    def spelt_out(self) -> "Instance":
        """The same instance without any short form of its arrays."""
        return self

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

    def can_run(self, machine: int, job: int) -> bool:
        return True

    def working_time(self, machine: int) -> WorkingTime[int]:
        return _ALWAYS_OPEN

    def duration(self, machine: int, job: int) -> int:
        return int(self.processing[job])

    def setup_time(self, machine: int, previous: int | None, job: int) -> int:
        return 0 if previous is None else int(self.setup[previous, job])

    def closing_time(self, machine: int, last: int) -> int:
        """The setup after the machine's last job."""
        return 0

    def availability(self, job: int) -> tuple[int, int | None]:
        """The time before which the job's setup cannot begin, and that by which the job must end."""
        return 0, None

    @abstractmethod
    def due_window(self, job: int) -> tuple[int | None, int | None]:
        """The completion times between which the job is neither early nor late. None is no limit."""

    @abstractmethod
    def job_value(self, job: int, completion: int) -> float:
        """What the job adds to the objective."""

    def shop_value(self, lanes: Sequence[Sequence[tuple[int, int]]]) -> int:
        """The part of the objective that is no sum over jobs. `lanes` holds each machine's (job, end) in order."""
        return 0

    def earliest_end(self, machine: int, previous: int | None, free: int, job: int) -> int:
        """When the job ends if it follows `previous`, which ends at `free`."""
        work = self.setup_time(machine, previous, job) + self.duration(machine, job)
        return self.working_time(machine).finish(max(free, self.availability(job)[0]), work)

    def best_timing(self, machine: int, sequence: list[int]) -> list[tuple[int, int]]:
        """(job, end) for the best timing of a sequence. An optional job that would miss its deadline is skipped."""
        timed: list[tuple[int, int]] = []
        for job in sequence:
            previous, free = timed[-1] if timed else (None, 0)
            end, deadline = self.earliest_end(machine, previous, free, job), self.availability(job)[1]
            if deadline is None or end <= deadline or not self.jobs_are_optional:
                timed.append((job, end))
        return timed
