"""Slurm's commands."""

import os
import re
import subprocess
from pathlib import Path
from typing import NamedTuple

from schedlab.slurm.job_files import JobFiles
from schedlab_instances.model.errors import InputError

_ENDED = {
    *("BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED"),
    *("NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT"),
}


class SlurmError(InputError):
    """Slurm refused a command, or could not be reached."""


class JobState(NamedTuple):
    name: str  # PENDING, RUNNING, ...
    place: str  # its nodes, or in brackets why it waits
    time_left: str

    @property
    def has_ended(self) -> bool:
        return self.name in _ENDED

    @property
    def seconds_left(self) -> int | None:
        """None without a limit."""
        if not (parts := re.fullmatch(r"(?:(\d+)-)?(?:(\d+):)?(\d+):(\d+)", self.time_left)):
            return None
        days, hours, minutes, seconds = (int(part or 0) for part in parts.groups())
        return ((days * 24 + hours) * 60 + minutes) * 60 + seconds

    def __str__(self) -> str:
        if self.name == "RUNNING":
            return f"running on {self.place}"
        reason = f" {self.place}" if self.name == "PENDING" and self.place != "(None)" else ""
        return self.name.lower().replace("_", " ") + reason


def submit_script(files: JobFiles) -> str:
    """Returns the job's id."""
    # Not in the script, where a path cannot hold every character.
    streams = [f"--output={_literal(files.output)}", f"--error={_literal(files.log)}", "--open-mode=append"]
    printed = _slurm("sbatch", "--parsable", *streams, str(files.script.absolute()))
    if not (job_id := re.search(r"^(\d+)(;\S+)?$", printed, re.MULTILINE)):
        raise SlurmError(f"sbatch named no job: {printed.strip()}")
    return job_id[1]


def job_state(job_id: str) -> JobState | None:
    """None once Slurm has forgotten the job."""
    try:
        printed = _slurm("squeue", "--noheader", "--states=all", f"--jobs={job_id}", "--format=%T|%L|%R")
    except SlurmError as error:
        if "Invalid job id" in str(error):
            return None
        raise
    if not printed.strip():
        return None
    name, time_left, place = printed.splitlines()[0].strip().split("|", 2)
    return JobState(name, place, time_left)


def requeue(job_id: str) -> None:
    _slurm("scontrol", "requeue", job_id)


def _literal(path: Path) -> str:
    """Slurm expands `%j` and the like in a file's name, unless the name has a backslash, which then escapes."""
    name = str(path.absolute())
    return name.replace("\\", "\\\\") if "\\" in name else name.replace("%", "%%")


def _slurm(*command: str) -> str:
    # A user's SQUEUE_PARTITION would hide the job, and one that is submitted from another would inherit its shape.
    shaping = ("SQUEUE_", "SLURM_MEM_PER_", "SLURM_CPU_BIND", "SLURM_NTASKS", "SLURM_TRES_PER_TASK")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(shaping)}
    try:
        done = subprocess.run(command, capture_output=True, text=True, errors="replace", env=environment)
    except FileNotFoundError:
        raise SlurmError(f"{command[0]} is not on the PATH; run this on a login node of a Slurm cluster") from None
    if done.returncode:
        causes = [line.removeprefix(f"{command[0]}: error: ") for line in done.stderr.strip().splitlines()]
        raise SlurmError(f"{command[0]} failed: {'; '.join(causes)}")
    return done.stdout
