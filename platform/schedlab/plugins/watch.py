"""Noticing that a solver's files change while an experiment runs, so that each row records what really ran."""

import time
from collections.abc import Callable, Mapping
from pathlib import Path

from schedlab.plugins.digests import digest_of

Digests = Mapping[Path, str | None]
# Looking at many files would slow very short runs down, so it gets at most this share of the time.
_MOST_SHARE = 0.05


class Watch:
    def __init__(self, expected: Digests, version: str, survey: Callable[[], tuple[Digests, str]]) -> None:
        """`survey` gives the files and the version as the driver would find them now."""
        self._first_version, self._survey = version, survey
        self._seen, self.version = expected, version
        self.changed: list[Path] = []
        self._rests_until = 0.0

    def look(self) -> list[Path]:
        """Bring `version` up to date. Returns the files that have changed since the last look."""
        began, cpu_began = time.monotonic(), time.thread_time()
        if began < self._rests_until:
            return []
        changed = [path for path, digest in self._seen.items() if digest_of(path) != digest]
        if changed:
            self._seen, self.version = self._survey()
            self.changed = changed
        else:
            self._rests_until = began + min(time.thread_time() - cpu_began, 1e-5 * len(self._seen)) / _MOST_SHARE
        return changed

    def warnings(self) -> list[str]:
        if self.version == self._first_version:
            return []
        name = self.changed[0].name
        return [f"{name} changed while the experiment ran, or differs on a node; code_version tells the runs apart"]
