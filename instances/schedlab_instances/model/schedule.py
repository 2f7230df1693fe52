"""A schedule: when each job is processed, and on which machine."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]


class Schedule(NamedTuple):
    """One entry per operation. Jobs and machines count from 0; `start` follows the setup."""

    job: Ints
    machine: Ints
    start: Ints
    end: Ints

    @classmethod
    def on_one_machine(cls, job: Ints, end: Ints, processing: Ints) -> "Schedule":
        """The schedule in which `job[k]` ends at `end[k]`; `processing` is indexed by job."""
        return cls(job, np.zeros(len(job), np.int64), end - processing[job], end)
