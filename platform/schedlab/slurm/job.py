"""The job itself: python -m schedlab.slurm.job FOLDER REQUEUES ARGUMENT... runs `schedlab ARGUMENT...`.

Near the wall time it interrupts that driver, which stores what it has, and puts the job back in the queue.
"""

import math
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

from schedlab.engine.nodes.family import adopt_orphans, kill_descendants
from schedlab.messages import counted, say
from schedlab.slurm.job_files import JobFiles
from schedlab.slurm.queue import SlurmError, job_state, requeue

INTERRUPTED = 130
_LEAST_MARGIN_SECONDS, _MOST_MARGIN_SECONDS = 15, 60  # before the wall time; a tenth of the job if that lies between
_RETRY_SECONDS = 30  # when Slurm does not answer
_CLEARING_SECONDS = 10  # for the nodes of a driver that was killed


class WallClock:
    """Slurm's own warning signal may come a minute early, which is all of a short job."""

    def __init__(self, job_id: str) -> None:
        self._job_id, self._ask_at = job_id, 0.0
        self._margin: float | None = None

    def is_nearly_up(self) -> bool:
        """Slurm is asked again when the time seems up, as the limit may have been raised."""
        if time.monotonic() < self._ask_at:
            return False
        self._ask_at = time.monotonic() + _RETRY_SECONDS
        with suppress(SlurmError):
            state = job_state(self._job_id)
            left = math.inf if state is None or state.seconds_left is None else state.seconds_left
            self._margin = self._margin or min(max(left / 10, _LEAST_MARGIN_SECONDS), _MOST_MARGIN_SECONDS)
            self._ask_at = time.monotonic() + left - self._margin
            return left <= self._margin
        return False


def main(files: JobFiles, most_requeues: int, arguments: list[str]) -> int:
    job_id, requeues = os.environ["SLURM_JOB_ID"], int(os.environ.get("SLURM_RESTART_COUNT", 0))
    files.forget_exit()
    if requeues:
        say(f"Job {job_id} goes on, after {counted(requeues, 'requeue')} of at most {most_requeues}.")
        arguments = [word for word in arguments if word != "--retry-failed"]  # once is enough
    status, is_out_of_time = _drive(arguments, WallClock(job_id))
    if status == INTERRUPTED and is_out_of_time:
        if requeues >= most_requeues:
            say(f"The wall time is up, and --requeues {most_requeues} allows no more. Submit again to go on.")
        elif _requeued(job_id):
            return status
    files.record_exit(job_id, status)
    return status


def _drive(arguments: list[str], clock: WallClock) -> tuple[int, bool]:
    """The driver's exit status, and whether it was interrupted for lack of time."""
    signals: set[int] = set()
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGUSR1):  # USR1 is the customary warning of the wall time
        signal.signal(number, lambda received, _: signals.add(received))
    adopt_orphans()
    driver = subprocess.Popen([sys.executable, "-P", "-m", "schedlab", *arguments])
    while driver.poll() is None and not signals and not clock.is_nearly_up():
        time.sleep(0.1)
    was_stopped = driver.poll() is None or bool(signals)
    driver.terminate()
    status = driver.wait()
    _clear_up()
    if status < 0 and not was_stopped:
        say(f"error: the driver was killed by {signal.Signals(-status).name}, perhaps for lack of memory")
    if status < 0:
        status = INTERRUPTED if was_stopped else 128 - status
    return status, was_stopped and signals <= {signal.SIGUSR1}


def _clear_up() -> None:
    deadline = time.monotonic() + _CLEARING_SECONDS
    with suppress(ChildProcessError):
        while time.monotonic() < deadline:
            if not os.waitpid(-1, os.WNOHANG)[0]:
                time.sleep(0.1)
    kill_descendants()


def _requeued(job_id: str) -> bool:
    say("The wall time is nearly up, so the job goes back into the queue.")
    try:
        requeue(job_id)
    except SlurmError as error:
        say(f"Slurm refuses that ({error}). Submit again to go on.")
        return False
    return True


if __name__ == "__main__":
    sys.exit(main(JobFiles(Path(sys.argv[1])), int(sys.argv[2]), sys.argv[3:]))
