"""One driver per experiment. The kernel holds the lock, so it ends with its process however that dies."""

import fcntl
import os
import platform
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from schedlab.files import WriteError
from schedlab_instances.model.errors import InputError

_NAME = ".lock"


@contextmanager
def exclusive(folder: Path) -> Iterator[None]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        file = (folder / _NAME).open("a+b", buffering=0)
    except OSError as error:
        raise WriteError(f"{folder}: cannot be written: {error.strerror}") from None
    with file:
        # A few tries, because `holder` takes the lock for an instant.
        for _ in range(6):
            if _take(file, fcntl.LOCK_EX):
                break
            time.sleep(0.05)
        else:
            raise InputError(f"{folder}: another driver is at work here ({holder(folder)}); wait for it or stop it")
        file.truncate(0)
        os.write(file.fileno(), f"process {os.getpid()} on {platform.node()}".encode())
        yield


def holder(folder: Path) -> str | None:
    """The live driver, in words."""
    try:
        with (folder / _NAME).open("rb") as file:
            return None if _take(file, fcntl.LOCK_SH) else file.read().decode(errors="replace") or "starting"
    except FileNotFoundError:
        return None


def _take(file: IO[bytes], mode: int) -> bool:
    try:
        fcntl.flock(file, mode | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
