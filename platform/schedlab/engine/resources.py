"""Where runs happen, and on how many workers."""

from dataclasses import dataclass

from schedlab.engine.nodes.cores import usable_cores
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
        return self.workers or usable_cores()

    @property
    def is_local(self) -> bool:
        return self.address is None

    def outnumber(self, runs: int) -> bool:
        """On a cluster, only a stated number of workers counts: its size is not known beforehand."""
        return runs < (self.workers or 0 if self.address else self.local_workers)
