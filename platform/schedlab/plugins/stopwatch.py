"""Wall and CPU time of a run, with the CPU time of the processes that work for it."""

import os
import resource
import time
from pathlib import Path
from typing import NamedTuple

# Linux counts other processes' time in ticks of 10 ms, and reading it would slow the cheapest runs down.
_FRESH_SECONDS = 0.02
OVERRUN = "the run took more than 1.1 × its time limit + 0.1 s, and so had more time than others"


def overran(seconds: float, limit: float | None) -> bool:
    """The one rule for built-in solvers, functions and programs. The margin is for starting up and answering."""
    return limit is not None and seconds > 1.1 * limit + 0.1


class Elapsed(NamedTuple):
    seconds: float
    cpu_seconds: float


class Stopwatch:
    def __init__(self) -> None:
        self._cpu_start = _cpu_seconds()
        self._start = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._start

    def read(self) -> Elapsed:
        return Elapsed(self.seconds, max(0.0, _cpu_seconds() - self._cpu_start))


class _Helpers:
    """The CPU time of children that outlive a run, such as a pool. The system adds it up only when they end."""

    def __init__(self) -> None:
        self._seconds, self._read_at = 0.0, -_FRESH_SECONDS

    def seconds(self) -> float:
        if time.monotonic() - self._read_at >= _FRESH_SECONDS:
            self._seconds = _ticks_below(Path("/proc/thread-self")) / os.sysconf("SC_CLK_TCK")
            self._read_at = time.monotonic()
        return self._seconds


_helpers = _Helpers()


def _cpu_seconds() -> float:
    ended = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + ended.ru_utime + ended.ru_stime + _helpers.seconds()


def _ticks_below(thread: Path) -> int:
    ticks = 0
    try:
        for child in (thread / "children").read_text().split():
            after_name = Path(f"/proc/{child}/stat").read_bytes().rpartition(b")")[2].split()
            own_and_reaped = after_name[11:15]  # utime, stime, cutime and cstime in proc(5)
            ticks += sum(map(int, own_and_reaped)) + _ticks_below(Path(f"/proc/{child}/task/{child}"))
    except OSError:  # not Linux, or the child has just ended
        pass
    return ticks
