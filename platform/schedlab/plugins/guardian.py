"""A tiny process that ends a program's session if the worker that started it is killed.

Run as a script, it reads the session in hand from its standard input, and acts when that closes.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache


@contextmanager
def guarded(session: int) -> Iterator[None]:
    _tell(session)
    try:
        yield
    finally:
        _tell(0)


@cache
def guardian() -> subprocess.Popen[bytes]:
    command, quiet = [sys.executable, "-P", __file__], subprocess.DEVNULL
    return subprocess.Popen(command, 0, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, start_new_session=True)


def guardian_pids() -> list[int]:
    """Empty until it is started."""
    return [guardian().pid] if guardian.cache_info().currsize else []


def _tell(session: int) -> None:
    if pipe := guardian().stdin:
        with suppress(BrokenPipeError):
            pipe.write(b"%d\n" % session)


def _end(session: int) -> None:
    import psutil

    family = set()
    for process in psutil.process_iter():
        with suppress(OSError, psutil.Error):
            if process.pid and os.getsid(process.pid) == session:
                family |= {process, *process.children(recursive=True)}
    for process in family:
        with suppress(psutil.Error):
            process.kill()


if __name__ == "__main__":
    in_hand = 0
    for line in sys.stdin:
        in_hand = int(line)
    if in_hand:
        _end(in_hand)
