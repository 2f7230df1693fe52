"""Where runs happen, and on how many workers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from schedlab_instances.model.errors import InputError
from schedlab_solvers.cores import usable_cores

SLURM = "slurm"  # the address that means the nodes of the Slurm job that the driver runs in
_MOST_WORKERS = 100_000
_HOST = re.compile(r"\w[\w.@:%+/\[\]-]*|::1")  # an alias, [user@]host or ssh://user@host:port; never an option


@dataclass(frozen=True)
class Resources:
    workers: int | None = None  # by default, every core of this machine or of the cluster
    address: str | None = None
    hosts: str | Sequence[str] | None = None  # names for ssh; text is split at commas

    def __post_init__(self) -> None:
        if self.workers is not None and not 1 <= self.workers <= _MOST_WORKERS:
            raise InputError(f"workers must be from 1 to {_MOST_WORKERS:,}, not {self.workers}")
        if self.hosts is not None and self.address is not None:
            raise InputError("give either hosts, on which a cluster is started, or the address of one that runs")
        if self.hosts is not None and not self.host_names:
            raise InputError("hosts: names no host; write them as in a,b,c")
        for host in self.host_names:
            if not _HOST.fullmatch(host):
                raise InputError(f"hosts: {host!r} is no name of a host; write them as for ssh, as in a,user@b")

    @property
    def host_names(self) -> list[str]:
        names = self.hosts.split(",") if isinstance(self.hosts, str) else self.hosts or ()
        return list(dict.fromkeys(name.strip() for name in names if name.strip()))

    @property
    def is_local(self) -> bool:
        return self.address is None and self.hosts is None

    @property
    def local_workers(self) -> int:
        return self.workers or usable_cores()

    def outnumber(self, runs: int) -> bool:
        """On a cluster, only a stated number of workers counts: its size is not known beforehand."""
        return runs < (self.local_workers if self.is_local else self.workers or 0)
