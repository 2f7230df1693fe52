"""The folder in which a user's solver runs: the spec's, another one, or a fresh one for each run."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from schedlab.plugins.bundle import Bundle
from schedlab.plugins.clashes import ClashDetector


@dataclass(frozen=True)
class Workplace:
    bundle: Bundle  # the solver's files in the spec's folder
    folder: str | None = None  # relative to that one, or absolute
    own_folder: bool = False

    @property
    def identity(self) -> dict[str, str | bool]:
        """Empty for the spec's folder, so that runs keep the identity that they had before there was a choice."""
        return {key: value for key, value in (("folder", self.folder), ("own_folder", self.own_folder)) if value}


class Visit(NamedTuple):
    folder: Path
    warnings: list[str]  # complete once the visit has ended


class OpenWorkplace:
    """A workplace on the machine of one worker."""

    def __init__(self, workplace: Workplace) -> None:
        self._workplace = workplace
        self.is_chosen = bool(workplace.identity)
        self.home = workplace.bundle.home()
        self.folder = self._shared_folder()
        self._clashes = ClashDetector(self.folder)

    @contextmanager
    def visit(self) -> Iterator[Visit]:
        if not self._workplace.own_folder:
            with self._clashes.watching() as warnings:
                yield Visit(self.folder, warnings)
            return
        with tempfile.TemporaryDirectory(prefix="schedlab-run-", ignore_cleanup_errors=True) as fresh:
            for name in self._workplace.bundle.contents:
                Path(fresh, name).parent.mkdir(parents=True, exist_ok=True)
                Path(fresh, name).symlink_to(self.home / name)
            yield Visit(Path(fresh), [])

    def _shared_folder(self) -> Path:
        """On a node that lacks the folder, the copy of the solver's files stands in."""
        named = self._workplace.folder or "."
        candidates = (self.home / named, self._workplace.bundle.origin / named)
        return next((folder for folder in candidates if folder.is_dir()), self.home)
