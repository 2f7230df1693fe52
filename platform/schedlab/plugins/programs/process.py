"""Running an external program under a deadline."""

import os
import selectors
import signal
import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from schedlab.plugins.guardian import guarded, guardian
from schedlab_solvers.solver import SolverError

_KEPT_BYTES = 2**20
_SHOWN_CHARACTERS = 1500


class Output(NamedTuple):
    stdout: str
    stderr: str

    def failure(self, cause: str) -> SolverError:
        ends = (text.strip()[-_SHOWN_CHARACTERS:] for text in self)
        shown = "\n".join(end for end in ends if end)
        return SolverError(f"{cause}; its output ends:\n{shown}" if shown else f"{cause}, and printed nothing")


def run_program(arguments: Sequence[str], folder: Path, seconds: float | None) -> Output:
    """The end of what it printed. Its whole process group is gone when this returns or raises."""
    guardian()
    pipe = subprocess.PIPE
    try:
        process = subprocess.Popen(
            arguments, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe, cwd=folder, start_new_session=True
        )
    except OSError as error:
        raise SolverError(f"{arguments[0]} cannot be started: {error.strerror}") from None
    with process, guarded(process.pid):
        try:
            output = _collect(process, None if seconds is None else time.monotonic() + seconds)
            status = process.poll()
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
    if status is None:
        raise output.failure(f"the program overran its time limit and was ended after {seconds:g} s")
    if status < 0:
        raise output.failure(f"the program was killed by signal {-status} ({signal.strsignal(-status)})")
    if status:
        raise output.failure(f"the program exited with status {status}")
    return output


def _collect(process: subprocess.Popen[bytes], deadline: float | None) -> Output:
    """Reads until the program has exited, even if a child of it keeps the pipes open."""
    kept = {stream.fileno(): b"" for stream in (process.stdout, process.stderr) if stream}
    with selectors.DefaultSelector() as selector:
        for descriptor in kept:
            selector.register(descriptor, selectors.EVENT_READ)
        last_reads = 20  # enough for what the pipes hold at the exit
        while last_reads and (deadline is None or time.monotonic() < deadline):
            exited = process.poll() is not None
            ready = selector.select(0 if exited else 0.02 if selector.get_map() else 0.001)
            last_reads = (last_reads - 1 if ready else 0) if exited else last_reads
            for key, _ in ready:
                if chunk := os.read(key.fd, 2**16):
                    kept[key.fd] = (kept[key.fd] + chunk)[-_KEPT_BYTES:]
                else:
                    selector.unregister(key.fd)
    return Output(*(data.decode(errors="replace") for data in kept.values()))
