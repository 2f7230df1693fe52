"""All the processes of one run of a program, also those that have left its process group or its session."""

import ctypes
import os
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import psutil

_PR_SET_CHILD_SUBREAPER, _PR_GET_CHILD_SUBREAPER = 36, 37
_LONGEST_DEATH_SECONDS = 5  # a process that waits for a disk cannot be killed


class Family:
    """Made just before the program starts, within `adopting_orphans`."""

    def __init__(self) -> None:
        self._older = set(psutil.pids())
        self.leader = 0

    def living(self) -> list[int]:
        """Those in the leader's session, the orphans that this process has adopted, and all their descendants."""
        own_session, parents, members = os.getsid(0), {}, set()
        for pid in psutil.pids():
            with suppress(OSError, psutil.Error):
                session = os.getsid(pid)
                if session == self.leader or (pid not in self._older and session != own_session):
                    parents[pid] = psutil.Process(pid).ppid()
                    if session == self.leader or parents[pid] == os.getpid():
                        members.add(pid)
        while children := {pid for pid, parent in parents.items() if parent in members} - members:
            members |= children
        return [pid for pid in members if self._is_alive(pid)]

    def send(self, number: signal.Signals) -> bool:
        """Whether anyone was left to get the signal."""
        living = self.living()
        for pid in living:
            with suppress(OSError):
                os.kill(pid, number)
        return bool(living)

    def kill(self) -> None:
        """Again and again, since one of them may have been about to start another."""
        deadline = time.monotonic() + _LONGEST_DEATH_SECONDS
        while self.send(signal.SIGKILL) and time.monotonic() < deadline:
            time.sleep(0.002)

    def leader_handles(self, number: signal.Signals) -> bool:
        """Only Linux tells."""
        with suppress(OSError):
            for line in Path(f"/proc/{self.leader}/status").read_bytes().splitlines():
                if line.startswith(b"SigCgt:"):
                    return bool(int(line.split()[1], 16) >> (number - 1) & 1)
        return False

    def _is_alive(self, pid: int) -> bool:
        with suppress(psutil.Error):
            if psutil.Process(pid).status() != psutil.STATUS_ZOMBIE:
                return True
        if pid != self.leader:  # whose status the caller collects
            with suppress(ChildProcessError):
                os.waitpid(pid, os.WNOHANG)  # which also adds an orphan's CPU time to the run's
        return False


@contextmanager
def adopting_orphans() -> Iterator[None]:
    """On Linux, a process whose parent ends becomes a child of this one, and so can still be found."""
    if sys.platform != "linux":
        yield
        return
    before, unused = ctypes.c_int(), [ctypes.c_ulong(0)] * 3
    _libc().prctl(_PR_GET_CHILD_SUBREAPER, ctypes.byref(before), *unused)
    _libc().prctl(_PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(1), *unused)
    try:
        yield
    finally:
        _libc().prctl(_PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(before.value), *unused)


@cache
def _libc() -> ctypes.CDLL:
    return ctypes.CDLL(None)
