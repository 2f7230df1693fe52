"""`submit --wait`: showing what a job prints, until it has left the queue."""

import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from schedlab.messages import say
from schedlab.slurm.job import INTERRUPTED
from schedlab.slurm.job_files import JobFiles
from schedlab.slurm.queue import JobState, SlurmError, job_state
from schedlab.store.file_system import is_networked

_TICK_SECONDS = 0.5
_LONGEST_PAUSE_SECONDS = 30  # between questions to Slurm, whose controller serves the whole site
_FILE_DELAY_SECONDS = 60  # for which NFS may hide a file that another machine has made
_FAILED = 2


class Follower:
    def __init__(self, files: JobFiles) -> None:
        """Make it before submitting: it skips what earlier jobs have printed."""
        self._files = files
        self._tails = [_Tail(files.log, sys.stderr), _Tail(files.output, sys.stdout)]

    def follow(self, job_id: str) -> int:
        """Returns the exit status of the sweep or tuning."""
        state = self._await_end(job_id)
        if state is None or state.name in ("COMPLETED", "FAILED"):
            self._await_exit_status(job_id, _FILE_DELAY_SECONDS if is_networked(self._files.folder) else 0)
        self._copy_output()
        if (status := self._files.exit_status(job_id)) is not None:
            return status
        say(f"Job {job_id} has ended before its work was done ({state or 'no state'}). Submit again to resume.")
        return INTERRUPTED if state and state.name in ("CANCELLED", "TIMEOUT", "PREEMPTED", "DEADLINE") else _FAILED

    def _await_end(self, job_id: str) -> JobState | None:
        began, shown = time.monotonic(), ""
        while True:
            with suppress(SlurmError):  # the job goes on while the controller restarts
                state = job_state(job_id)
                if state is None or state.has_ended:
                    return state
                if str(state) != shown and state.name != "COMPLETING":
                    say(f"Job {job_id} is {(shown := str(state))}.")
            time.sleep(_TICK_SECONDS)
            self._await_exit_status(job_id, min((time.monotonic() - began) / 10, _LONGEST_PAUSE_SECONDS))

    def _await_exit_status(self, job_id: str, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        self._copy_output()
        while time.monotonic() < deadline and self._files.exit_status(job_id) is None:
            time.sleep(_TICK_SECONDS)
            self._copy_output()

    def _copy_output(self) -> None:
        for tail in self._tails:
            tail.copy()


class _Tail:
    def __init__(self, path: Path, stream: TextIO) -> None:
        self._path, self._stream = path, stream
        self._position = path.stat().st_size if path.exists() else 0

    def copy(self) -> None:
        """The whole lines that the file has gained."""
        with suppress(FileNotFoundError), self._path.open("rb") as file:
            file.seek(self._position)
            gained = file.read()
            lines = gained[: gained.rfind(b"\n") + 1]
            self._position += len(lines)
            print(lines.decode(errors="replace"), end="", file=self._stream, flush=True)
