"""Locks that end with their process, however that dies: one driver per experiment, one writer per file.

On a local disk the kernel's `flock` is enough. Where it may not reach other machines, a lease is held as well.
"""

import errno
import fcntl
import os
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from schedlab.files import WriteError
from schedlab.messages import say
from schedlab.store.file_system import is_networked
from schedlab.store.lease import LAPSE_SECONDS, RENEWAL_SECONDS, Lease, this_process
from schedlab_instances.model.errors import InputError

_NAME = ".lock"
_POLL_SECONDS = 0.05
_GLANCE_SECONDS = 0.3  # `holder` takes the lock for an instant
_NO_FLOCK = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)


@contextmanager
def exclusive(folder: Path) -> Iterator[None]:
    """The lock of an experiment's driver. A second driver is refused at once."""

    def refusal() -> str:
        return f"{folder}: another driver is at work here ({holder(folder)}); wait for it or stop it"

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise WriteError(f"{folder}: cannot be written: {error.strerror}") from None
    with _locked(folder / _NAME, _GLANCE_SECONDS, refusal):
        yield


@contextmanager
def waiting(path: Path, seconds: float) -> Iterator[None]:
    """The lock named by the file `path`, in a folder that exists. Raises InputError if it is not free in time."""
    with _locked(path, seconds, lambda: f"{path}: is still locked after {seconds:g} s ({_holder(path)})"):
        yield


def holder(folder: Path) -> str | None:
    """The live driver, in words."""
    return _holder(folder / _NAME)


@contextmanager
def _locked(path: Path, seconds: float, refusal: Callable[[], str]) -> Iterator[None]:
    deadline = time.monotonic() + seconds
    with ExitStack() as stack:
        try:
            file = stack.enter_context(path.open("a+b", buffering=0))  # NFS locks only files open for writing
        except OSError as error:
            raise WriteError(f"{path.parent}: cannot be written: {error.strerror}") from None
        while (is_taken := _flock(file, fcntl.LOCK_EX)) is False:
            if time.monotonic() > deadline:
                raise InputError(refusal())
            time.sleep(_POLL_SECONDS)
        if is_taken is None or is_networked(path):
            lease = _lease(path)
            if not _await_lease(lease, deadline):
                file.close()
                raise InputError(refusal())
            stack.callback(lease.release)
        file.truncate(0)
        os.write(file.fileno(), this_process().encode())
        yield


def _await_lease(lease: Lease, deadline: float) -> bool:
    """Gives up after the deadline, but only on a holder that shows a sign of life. A killed one is waited out."""
    first, announce_at = lease.claim(), time.monotonic() + 2 * RENEWAL_SECONDS
    while not lease.take():
        claim = lease.claim()
        if claim and claim != first and time.monotonic() > deadline:
            return False
        if claim and claim == first and time.monotonic() > announce_at:
            say(f"Waiting up to {LAPSE_SECONDS:.0f} s for the lock of {claim.holder}, which seems to have been killed.")
            announce_at = float("inf")
        time.sleep(4 * _POLL_SECONDS)
    return True


def _holder(path: Path) -> str | None:
    if claim := _lease(path).claim():
        return claim.holder
    try:
        with path.open("rb") as file:
            is_held = _flock(file, fcntl.LOCK_SH) is False
            return file.read().decode(errors="replace") or "starting" if is_held else None
    except FileNotFoundError:
        return None


def _lease(path: Path) -> Lease:
    return Lease(path.with_name(f"{path.name}.lease"))


def _flock(file: IO[bytes], mode: int) -> bool | None:
    """Whether the lock was taken; None where the file system has no locks."""
    try:
        fcntl.flock(file, mode | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError as error:
        if error.errno not in _NO_FLOCK:
            raise
        return None
    return True
