"""What users' functions print on a worker: a short tail is kept for failures, and the rest is dropped.

A process of its own drains the pipe. A thread could not, while compiled code prints and holds the interpreter's lock.
"""

import ctypes
import os
import secrets
import subprocess
import sys
from contextlib import suppress

_TAIL_BYTES = 1500
# After the mark, "F" means forget and "T" means tell. The mark may arrive in two pieces, so its length is kept too.
_DRAIN = """
import os, sys
mark, size, kept = sys.argv[1].encode(), int(sys.argv[2]), b""
while chunk := os.read(0, 65536):
    kept += chunk
    while 0 <= (at := kept.find(mark)) < len(kept) - len(mark):
        if kept[at + len(mark)] == ord("T"):
            print(kept[:at][-size:].hex(), flush=True)
        kept = kept[at + len(mark) + 1 :]
    kept = kept[-size - len(mark) :]
"""


class Prints:
    """Takes over this process's standard output and error, and so those of its children, for good."""

    def __init__(self) -> None:
        self._mark, self._libc = secrets.token_hex(12), ctypes.CDLL(None)
        command, pipe = [sys.executable, "-I", "-S", "-c", _DRAIN, self._mark, str(_TAIL_BYTES)], subprocess.PIPE
        self._drain = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
        assert self._drain.stdin
        self._pipe = self._drain.stdin.fileno()
        self._flush()
        for descriptor in (1, 2):
            os.dup2(self._pipe, descriptor)

    @property
    def pid(self) -> int:
        return self._drain.pid

    def forget(self) -> None:
        self._send("F")

    def tail(self) -> str:
        """The end of what was printed since `forget`."""
        self._send("T")
        assert self._drain.stdout
        return bytes.fromhex(self._drain.stdout.readline().decode()).decode(errors="replace").strip()

    def _send(self, order: str) -> None:
        self._flush()
        with suppress(OSError):
            os.write(self._pipe, (self._mark + order).encode())

    def _flush(self) -> None:
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError, ValueError, AttributeError):  # a solver may have closed or replaced it
                stream.flush()
        self._libc.fflush(None)
