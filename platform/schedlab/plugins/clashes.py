"""Noticing that parallel runs write to the same file in their working folder, where they may swap answers.

The system does not say who wrote a file. But a file that is made anew during run after run of one worker has a fixed
name, and if other runs are at work in the folder, they write to it as well. A log, which only grows, does no harm.
"""

import fcntl
import os
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

# Listing the folder takes longer than the cheapest runs. Of those, only the first are watched.
_ALWAYS_WATCHED_RUNS = 50
_CHEAP_SECONDS = 0.05
_MOST_ENTRIES = 2000
# A name with digits may hold a seed, and belong to one long run of another worker. It takes more to blame it.
_RUNS_TO_BLAME, _RUNS_TO_BLAME_NUMBERED = 2, 4


class _Stamp(NamedTuple):
    modified: int
    size: int


class ClashDetector:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._runs, self._last_seconds = 0, 0.0
        self._streaks: Counter[str] = Counter()  # by file: during how many runs in a row it was written

    @contextmanager
    def watching(self) -> Iterator[list[str]]:
        """Around one run. The list holds a warning afterwards, if there is cause."""
        warnings: list[str] = []
        self._runs += 1
        began = time.monotonic()
        if self._runs > _ALWAYS_WATCHED_RUNS and self._last_seconds < _CHEAP_SECONDS:
            yield warnings
        else:
            with _presence(self._folder) as company:
                before = _listing(self._folder)
                yield warnings
            written = _written(before, _listing(self._folder))
            self._streaks = Counter({name: self._streaks[name] + 1 for name in written})
            if any(company) and (names := sorted(filter(self._is_to_blame, written))):
                warnings.append(
                    f"parallel runs write to the same file {names[0]}, and may have swapped answers; "
                    "set own_folder = true"
                )
        self._last_seconds = time.monotonic() - began

    def _is_to_blame(self, name: str) -> bool:
        is_numbered = any(character.isdigit() for character in name)
        return self._streaks[name] >= (_RUNS_TO_BLAME_NUMBERED if is_numbered else _RUNS_TO_BLAME)


def _written(before: dict[str, _Stamp], after: dict[str, _Stamp]) -> set[str]:
    """The files that came, went, or changed without growing."""
    rewritten = {
        name
        for name in before.keys() & after.keys()
        if after[name].modified != before[name].modified and after[name].size <= before[name].size
    }
    return rewritten | (before.keys() ^ after.keys())


def _listing(folder: Path) -> dict[str, _Stamp]:
    stamps = {}
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in islice(entries, _MOST_ENTRIES):
            with suppress(OSError):
                # Editors, notebooks and MLflow write beside a spec too.
                is_foreign = entry.name.startswith((".", "mlflow.db")) or entry.name.endswith(".ipynb")
                if entry.is_file() and not is_foreign:
                    stamps[entry.name] = _Stamp(entry.stat().st_mtime_ns, entry.stat().st_size)
    return stamps


@contextmanager
def _presence(folder: Path) -> Iterator[list[bool]]:
    """Each run holds a shared lock on the folder. The list says whether another held one at the start and the end."""
    try:
        descriptor = os.open(folder, os.O_RDONLY)
    except OSError:
        yield []
        return
    try:
        company = [_has_company(descriptor)]
        yield company
        company.append(_has_company(descriptor))
    finally:
        with suppress(OSError):
            fcntl.flock(descriptor, fcntl.LOCK_UN)  # a forked child may keep the descriptor open
        os.close(descriptor)


def _has_company(descriptor: int) -> bool:
    is_refused = False
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:  # any other error means that the file system has no locks
        is_refused = isinstance(error, BlockingIOError)
    with suppress(OSError):
        fcntl.flock(descriptor, fcntl.LOCK_SH | fcntl.LOCK_NB)
    return is_refused
