"""Where runs happen, and on how many workers."""

import os
from dataclasses import dataclass

from schedlab_instances.model.errors import InputError

_MOST_WORKERS = 100_000


@dataclass(frozen=True)
class Resources:
    workers: int | None = None  # by default, every core of this machine or of the cluster
    address: str | None = None

    def __post_init__(self) -> None:
        if self.workers is not None and not 1 <= self.workers <= _MOST_WORKERS:
            raise InputError(f"workers must be from 1 to {_MOST_WORKERS:,}, not {self.workers}")

    @property
    def local_workers(self) -> int:
        return self.workers or (
            len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        )

    def outnumber(self, runs: int) -> bool:
        """On a cluster, only a stated number of workers counts: its size is not known beforehand."""
        return runs < (self.workers or 0 if self.address else self.local_workers)
