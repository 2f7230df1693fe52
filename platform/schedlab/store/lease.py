"""A lock between machines that needs nothing of the file system but exclusive creation, which NFS and Lustre have.

The holder creates a file with its name in it, and touches it every few seconds. A lease that is not touched lapses.
"""

import _thread
import os
import platform
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from schedlab.messages import warn

RENEWAL_SECONDS = 3.0
LAPSE_SECONDS = 60.0  # outlasts a file server's hiccup, and is over before Slurm restarts a requeued job


def this_process() -> str:
    return f"process {os.getpid()} on {platform.node()}"


class Claim(NamedTuple):
    holder: str
    renewed_at: float  # by the file server's clock


class Lease:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._released = threading.Event()

    def claim(self) -> Claim | None:
        """The claim in force, if there is one."""
        claim = self._read()
        return None if claim is None or self._is_void(claim) else claim

    def take(self) -> bool:
        if (claim := self._read()) and self._is_void(claim) and claim == self._read():
            self._path.unlink(missing_ok=True)
        try:
            with self._path.open("x") as file:
                file.write(this_process())
        except FileExistsError:
            return False
        if claim:
            time.sleep(RENEWAL_SECONDS / 10)  # of two that clear a lapsed lease at once, the later one keeps it
        if not self._is_ours():
            return False
        threading.Thread(target=self._renew, daemon=True).start()
        return True

    def release(self) -> None:
        self._released.set()
        with suppress(OSError):
            if self._is_ours():
                self._path.unlink()

    def _read(self) -> Claim | None:
        try:
            with self._path.open(errors="replace") as file:  # opening makes NFS refresh what it has cached
                return Claim(file.read() or "starting", os.fstat(file.fileno()).st_mtime)
        except FileNotFoundError:
            return None

    def _is_ours(self) -> bool:
        claim = self._read()
        return claim is not None and claim.holder == this_process()

    def _is_void(self, claim: Claim) -> bool:
        pid, _, host = claim.holder.removeprefix("process ").partition(" on ")
        has_died_here = host == platform.node() and pid.isdigit() and not psutil.pid_exists(int(pid))
        return has_died_here or self._server_time() - claim.renewed_at > LAPSE_SECONDS

    def _server_time(self) -> float:
        """Machines' clocks differ, so ages are measured by the one that stamps the files."""
        clock = self._path.with_suffix(".clock")
        try:
            clock.touch()
            return clock.stat().st_mtime
        except OSError:
            return time.time()  # for a reader who may not write here

    def _renew(self) -> None:
        while not self._released.wait(RENEWAL_SECONDS):
            with suppress(OSError):  # the server may be back in time
                if self._is_ours():
                    os.utime(self._path)
                elif not self._released.is_set():
                    warn(f"{self._path} lapsed while this process stood still, and another may be at work there")
                    _thread.interrupt_main()
                    return
