"""The job script. Whatever the user wrote stays text in it, both for sbatch and for the shell."""

import re
import shlex
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from schedlab.slurm.job_files import JobFiles
from schedlab_instances.model.errors import InputError

_TIME = re.compile(r"(\d+-)?\d+(:\d+){0,2}|unlimited|infinite", re.IGNORECASE)
_MEMORY = re.compile(r"\d+([KMGT]B?)?", re.IGNORECASE)
# With any of these, there would be no single job whose messages and state schedlab can find.
_RESERVED = {"--array", "-a", "--clusters", "-M", "--error", "-e", "--output", "-o"}
_RESERVED |= {"--wrap", "--wait", "-W", "--test-only"}


@dataclass(frozen=True)
class JobRequest:
    nodes: int = 1
    cpus: int | None = None  # on each node; None for whole nodes
    time: str | None = None
    memory: str | None = None  # on each node
    partition: str | None = None
    account: str | None = None
    requeues: int = 0
    further: Sequence[str] = ()  # words for sbatch

    def __post_init__(self) -> None:
        for name, count, least in (("nodes", self.nodes, 1), ("cpus", self.cpus, 1), ("requeues", self.requeues, 0)):
            if count is not None and count < least:
                raise InputError(f"--{name} must be at least {least}, not {count}")
        if self.time is not None and not _TIME.fullmatch(self.time):
            raise InputError(f"--time must be MINUTES, HOURS:MINUTES:SECONDS or DAYS-HOURS, not {self.time!r}")
        if self.memory is not None and not _MEMORY.fullmatch(self.memory):
            raise InputError(f"--memory must be a whole number with a unit, such as 500M or 16G, not {self.memory!r}")
        for word in (self.partition or "", self.account or "", *self.further):
            if not word.isprintable():
                raise InputError(f"an option for sbatch cannot hold a line break or a control character: {word!r}")
        if self.further and not self.further[0].startswith("-"):
            raise InputError(f"{self.further[0]!r} is no option for sbatch; submit takes one spec")
        for word in self.further:
            if (option := word.partition("=")[0] if word.startswith("--") else word[:2]) in _RESERVED:
                raise InputError(f"sbatch's {option} cannot be passed on, as schedlab would lose track of the job")


def job_script(request: JobRequest, files: JobFiles, command: Sequence[str]) -> str:
    """`command` is the arguments of the `schedlab` that the job runs, from the present folder."""
    job = [sys.executable, "-P", "-m", "schedlab.slurm.job", str(files.folder.absolute()), str(request.requeues)]
    lines = [
        "#!/bin/sh",
        "# Written by `schedlab submit`. The job starts Ray on its nodes, and requeues itself near its wall time.",
        *(f"#SBATCH {directive}" for directive in _directives(request, files)),
        f"cd {shlex.quote(str(Path.cwd()))} || exit 2",
        f"exec {shlex.join(job)} \\",
        f"    {shlex.join(command)}",
    ]
    return "\n".join(lines) + "\n"


def _directives(request: JobRequest, files: JobFiles) -> list[str]:
    valued = {
        "job-name": re.sub(r"[^\w.-]", "_", files.folder.name, flags=re.ASCII),
        "nodes": request.nodes,
        "ntasks-per-node": 1,
        "cpus-per-task": request.cpus,
        "time": request.time,
        "mem": request.memory,
        "partition": request.partition,
        "account": request.account,
    }
    directives = [_quoted(f"--{name}={value}") for name, value in valued.items() if value is not None]
    directives += ["--exclusive"] * (request.cpus is None)
    directives += ["--requeue", "--no-kill"]  # the second: the other nodes go on when one fails
    for word in request.further:
        if word.startswith("-"):
            directives.append(_quoted(word))
        else:
            directives[-1] += f" {_quoted(word)}"
    return directives


def _quoted(word: str) -> str:
    """For sbatch, which knows quotes, backslashes and comments, but expands nothing."""
    if re.fullmatch(r"[^\s'\"\\#]+", word):
        return word
    return '"' + word.replace("\\", "\\\\").replace('"', '\\"') + '"'
