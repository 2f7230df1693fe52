"""How much memory a run has added to its worker, with its child processes, counting shared pages once."""

from collections.abc import Collection
from contextlib import suppress

import psutil


class MemoryGauge:
    def __init__(self) -> None:
        self._process = psutil.Process()
        # Of the worker's resident pages, those that other processes pay for: libraries, above all.
        self._shared_away = _resident(self._process) - _proportional(self._process)
        self._resident_before = 0

    def start(self) -> None:
        self._resident_before = _resident(self._process)

    def exceeds(self, limit: float, helpers: Collection[int]) -> bool:
        """Resident sizes are quick to read and never too low. Only if they pass the limit is the slow count made."""
        children = [child for child in self._process.children(recursive=True) if child.pid not in helpers]
        own = _resident(self._process) - self._resident_before
        if own > limit or own + sum(map(_resident, children)) <= limit:
            return own > limit
        before = self._resident_before - self._shared_away
        return sum(map(_proportional, [self._process, *children])) - before > limit


def _resident(process: psutil.Process) -> int:
    with suppress(psutil.Error):
        return int(process.memory_info().rss)
    return 0


def _proportional(process: psutil.Process) -> int:
    """A page that k processes share counts as 1/k. Where the system does not tell that, only private pages count."""
    with suppress(psutil.Error):
        sizes = process.memory_full_info()
        return int(getattr(sizes, "pss", sizes.uss))
    return _resident(process)
