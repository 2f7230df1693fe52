"""Getting a set into the user's cache, from its mirrors or from a folder.

Files are recognised by checksum and saved under the catalogue's names, so no path from an archive is ever used.
A set appears in the cache with all its instances or not at all.
"""

import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from schedlab_instances.catalogue.archives import Progress, downloaded_contents, folder_contents
from schedlab_instances.catalogue.checksum_lists import Recogniser
from schedlab_instances.catalogue.locations import cached_sets
from schedlab_instances.catalogue.sets import PublicSet
from schedlab_instances.model.errors import InputError

GITHUB = "https://codeload.github.com"


def is_intact(public: PublicSet, folder: Path) -> bool:
    recogniser = Recogniser(public.checksums())
    return all(
        (folder / path).is_file() and path in recogniser.paths_of((folder / path).read_bytes())
        for path in public.instance_files()
    )


def fetch_set(public: PublicSet, server: str = GITHUB, progress: Progress = lambda done, total: None) -> Path:
    with _staged(public) as staging:
        for mirror in public.mirrors:
            url = f"{server.rstrip('/')}/{mirror.repository}/zip/{mirror.commit}"
            for content in downloaded_contents(url, progress):
                staging.offer(content)
        return staging.install("the download")


def import_sets(sets: Iterable[PublicSet], folder: Path) -> Iterator[tuple[PublicSet, Path]]:
    """Install each set of which the folder holds any instance. What went wrong is raised after all have been tried."""
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder")
    errors: list[InputError] = []
    with ExitStack() as stack:
        stagings = [stack.enter_context(_staged(public)) for public in sets]
        for content in folder_contents(folder, errors.append):
            for staging in stagings:
                staging.offer(content)
        begun = [staging for staging in stagings if staging.has_instances]
        for staging in begun:
            try:
                yield staging.public, staging.install(str(folder))
            except InputError as error:
                errors.append(error)
    if not begun:
        errors.append(InputError(f"{folder}: holds no file of {', '.join(one.public.name for one in stagings)}"))
    if errors:
        raise InputError("\n".join(map(str, errors)))


class _Staging:
    """A set's files as they are found. They wait on disk, as the largest set would not fit in memory."""

    def __init__(self, public: PublicSet, scratch: Path) -> None:
        self.public, self._scratch = public, scratch
        self._recogniser = Recogniser(public.checksums())
        self._found: set[str] = set()

    @property
    def has_instances(self) -> bool:
        return bool(self._found.difference(self.public.companions))

    def offer(self, content: bytes) -> None:
        for path in set(self._recogniser.paths_of(content)) - self._found:
            file = self._scratch / "new" / path
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(content)
            self._found.add(path)

    def install(self, origin: str) -> Path:
        needed = self.public.instance_files()
        if missing := [path for path in needed if path not in self._found]:
            raise InputError(
                f"{self.public.name}: {len(missing):,} of {len(needed):,} files are missing from {origin} or fail "
                f"their checksum, such as {missing[0]}; nothing was installed"
            )
        target = cached_sets() / self.public.name
        if target.exists():
            shutil.move(target, self._scratch / "old")
        return (self._scratch / "new").rename(target)


@contextmanager
def _staged(public: PublicSet) -> Iterator[_Staging]:
    cached_sets().mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=cached_sets(), prefix=".unpacking-") as scratch:
        yield _Staging(public, Path(scratch))
