"""Reading what a program prints, as it prints it, in bounded memory."""

import math
import os
import selectors
import subprocess
import time
from collections.abc import Callable

_KEPT_BYTES = 2**20
_CHUNK_BYTES = 2**16
_LAST_READS = 20  # enough for what the pipes hold at the exit, while a child may go on writing
_OPEN_POLL_SECONDS, _CLOSED_POLL_SECONDS = 0.02, 0.001  # closed pipes mean that the exit is near


class Pipes:
    def __init__(self, process: subprocess.Popen[bytes], on_line: Callable[[str], None] | None) -> None:
        self._kept = {stream.fileno(): bytearray() for stream in (process.stdout, process.stderr) if stream}
        self._unfinished = dict.fromkeys(self._kept, b"")
        self._on_line = on_line
        self._selector = selectors.PollSelector()
        for descriptor in self._kept:
            self._selector.register(descriptor, selectors.EVENT_READ)

    def read_until(self, has_ended: Callable[[], bool], deadline: float = math.inf) -> bool:
        """Whether the end came before the deadline. A child that keeps the pipes open is not waited for."""
        while not has_ended():
            if (left := deadline - time.monotonic()) <= 0:
                return False
            self._read(min(left, _OPEN_POLL_SECONDS if self._selector.get_map() else _CLOSED_POLL_SECONDS))
        return True

    def finish(self, is_cut_off: bool) -> list[str]:
        """The ends of standard output and error. The unfinished line of a program that was cut off is left out."""
        for _ in range(_LAST_READS):
            if not self._read(0):
                break
        texts = []
        for descriptor, kept in self._kept.items():
            if self._on_line and self._unfinished[descriptor] and not is_cut_off:
                self._on_line(self._unfinished[descriptor].decode(errors="replace"))
            whole = kept[: kept.rfind(b"\n") + 1] if is_cut_off else kept
            texts.append(whole[-_KEPT_BYTES:].decode(errors="replace"))
        return texts

    def _read(self, seconds: float) -> bool:
        ready = self._selector.select(seconds)
        for key, _ in ready:
            if chunk := os.read(key.fd, _CHUNK_BYTES):
                self._take(key.fd, chunk)
            else:
                self._selector.unregister(key.fd)
        return bool(ready)

    def _take(self, descriptor: int, chunk: bytes) -> None:
        self._kept[descriptor] += chunk
        del self._kept[descriptor][:-_KEPT_BYTES]
        if self._on_line:
            *lines, rest = (self._unfinished[descriptor] + chunk).replace(b"\r", b"\n").split(b"\n")
            self._unfinished[descriptor] = rest[-_KEPT_BYTES:]
            for line in filter(None, lines):
                self._on_line(line.decode(errors="replace"))
