"""Running an external program: it is asked to stop when its time is up, and nothing of it is left afterwards."""

import math
import signal
import subprocess
import time
from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from schedlab.plugins.guardian import guarded, guardian
from schedlab.plugins.programs.family import Family, adopting_orphans
from schedlab.plugins.programs.pipes import Pipes
from schedlab.plugins.stopwatch import Elapsed, Stopwatch
from schedlab_solvers.solver import SolverError

_SHOWN_CHARACTERS = 1500


class Stops(NamedTuple):
    """When SIGTERM is sent, in seconds from the start."""

    if_handled: float = math.inf
    in_any_case: float = math.inf
    grace: float = 0.0  # from then until SIGKILL


class Output(NamedTuple):
    stdout: str  # the last MiB of each
    stderr: str
    status: int  # minus the signal that killed it
    stopped_after: float | None  # the one of the `Stops` at which it got SIGTERM
    elapsed: Elapsed

    def failure(self, cause: str) -> SolverError:
        ends = (text.strip()[-_SHOWN_CHARACTERS:] for text in (self.stdout, self.stderr))
        shown = "\n".join(end for end in ends if end)
        return SolverError(f"{cause}; its output ends:\n{shown}" if shown else f"{cause}; it printed nothing")

    def require_status(self, accepted: Collection[int], who: str) -> None:
        if self.status < 0:
            raise self.failure(f"{who} was killed by signal {-self.status} ({signal.strsignal(-self.status)})")
        if self.status not in accepted:
            raise self.failure(f"{who} exited with status {self.status}")


def run_program(
    arguments: Sequence[str], folder: Path, stops: Stops, on_line: Callable[[str, float], None] | None = None
) -> Output:
    """`on_line` gets each line that it prints, with the seconds since its start."""
    guardian()
    with adopting_orphans():
        family, stopwatch = Family(), Stopwatch()
        with _started(arguments, folder) as process, guarded(process.pid):
            family.leader = process.pid
            pipes = Pipes(process, (lambda line: on_line(line, stopwatch.seconds)) if on_line else None)
            try:
                stopped_after = _attend(process, family, pipes, stops)
                seconds = stopwatch.seconds
            finally:
                family.kill()
            status = process.wait()
            stdout, stderr = pipes.finish(is_cut_off=stopped_after is not None and is_signalled(status))
    return Output(stdout, stderr, status, stopped_after, Elapsed(seconds, stopwatch.read().cpu_seconds))


def is_signalled(status: int) -> bool:
    """Shells and Java turn a signal into 128 plus its number."""
    return status < 0 or status - 128 in (signal.SIGTERM, signal.SIGKILL)


def _started(arguments: Sequence[str], folder: Path) -> subprocess.Popen[bytes]:
    pipe = subprocess.PIPE
    try:
        return subprocess.Popen(
            arguments, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe, cwd=folder, start_new_session=True
        )
    except OSError as error:
        raise SolverError(f"{arguments[0]} cannot be started: {error.strerror}") from None


def _attend(process: subprocess.Popen[bytes], family: Family, pipes: Pipes, stops: Stops) -> float | None:
    """Wait for the program's end. Returns the time at which it had to be asked to stop."""

    def has_exited() -> bool:
        return process.poll() is not None

    began, stop = time.monotonic(), min(stops.if_handled, stops.in_any_case)
    if pipes.read_until(has_exited, began + stop):
        return None
    if not family.leader_handles(signal.SIGTERM):
        stop = stops.in_any_case
        if pipes.read_until(has_exited, began + stop):
            return None
    family.send(signal.SIGTERM)
    # A wrapper dies at once, while the solver behind it may still be writing its answer.
    pipes.read_until(lambda: has_exited() and not family.living(), time.monotonic() + stops.grace)
    return stop
