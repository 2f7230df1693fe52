"""An instance that schedlab does not read: a file or a plain string, handed to the solver as it is."""

import hashlib
import json
import shutil
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from schedlab.plugins.digests import digest_of
from schedlab_solvers.compilation import kernel_cache
from schedlab_solvers.solver import SolverError


@dataclass(frozen=True)
class InstanceFile:
    """Its content is read only on the way to a worker, so that a large set need not fit in the driver's memory."""

    path: Path
    digest: str
    travels: bool
    content: bytes | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        content = self.content
        if content is None and self.travels and digest_of(self.path) == self.digest:
            content = self.path.read_bytes()
        return InstanceFile, (self.path, self.digest, self.travels, content)

    def here(self) -> Path:
        """The original where this machine has it unchanged, else a copy of the same name."""
        if digest_of(self.path) == self.digest:
            return self.path
        copy = kernel_cache() / f"instance-{self.digest[:24]}" / self.path.name
        if digest_of(copy) != self.digest:
            if self.content is None:
                raise SolverError(f"{self.path} is missing on this node, or has changed since the experiment began")
            copy.parent.mkdir(exist_ok=True)
            scratch = Path(tempfile.mkdtemp(dir=copy.parent))
            (scratch / copy.name).write_bytes(self.content)
            (scratch / copy.name).replace(copy)  # in one step, as other workers may be reading it
            shutil.rmtree(scratch)
        return copy


@dataclass(frozen=True)
class OpaqueInstance:
    """It stands in for an `Instance` wherever only the problem, the direction, the size and the identity matter."""

    problem: str
    maximise: bool
    value: InstanceFile | str
    arguments: tuple[str, ...] = ()  # further words for a program
    number: int | None = None  # for {instance_id}
    n: int = 0  # unless the table of features gives a size

    def handed_over(self) -> Path | str:
        return self.value if isinstance(self.value, str) else self.value.here()

    def sized(self, n: int) -> "OpaqueInstance":
        return replace(self, n=n)

    def content_hash(self) -> str:
        """All that the solver sees of the instance counts, and so the file's name does, but not its folder."""
        value = self.value if isinstance(self.value, str) else [self.value.path.name, self.value.digest]
        described = json.dumps([self.problem, self.maximise, value, self.arguments])
        return hashlib.sha256(described.encode()).hexdigest()[:32]
