"""Ending every process that this one has started, however indirectly."""

import ctypes
import os
import sys
import time
from contextlib import suppress

import psutil

_PR_SET_CHILD_SUBREAPER = 36  # from <linux/prctl.h>
_DYING_SECONDS = 3  # a process that waits for a dead file server cannot be killed


def adopt_orphans() -> None:
    """Keep a process among our descendants when its parent ends. Only Linux can."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def kill_descendants() -> None:
    deadline = time.monotonic() + _DYING_SECONDS
    while (descendants := psutil.Process().children(recursive=True)) and time.monotonic() < deadline:
        for process in descendants:
            with suppress(psutil.Error):
                process.kill()  # psutil refuses if the number has passed to another process
        time.sleep(0.01)
        with suppress(ChildProcessError):
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass
