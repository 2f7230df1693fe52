"""A schedule: when each job is processed, and on which machine."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]


class Schedule(NamedTuple):
    """Arrays with one entry per operation. Your own solver may return one, to choose the times itself.

    Attributes:
        job: The job, counted from 0.
        machine: The machine, counted from 0.
        start: When processing begins, after the setup.
        end: When processing ends.

    Example:
        ```python
        schedlab.Schedule(job=[1, 0], machine=[0, 0], start=[0, 3], end=[2, 6])
        ```
    """

    job: Ints
    machine: Ints
    start: Ints
    end: Ints

    @classmethod
    def on_one_machine(cls, job: Ints, end: Ints, processing: Ints) -> "Schedule":
        """The schedule in which `job[k]` ends at `end[k]`; `processing` is indexed by job."""
        return cls(job, np.zeros(len(job), np.int64), end - processing[job], end)
