"""Getting a set into the user's cache, from its mirrors or from a folder.

Files are recognised by checksum and saved under the catalogue's names, so no path from an archive is ever used.
A set appears in the cache whole or not at all.
"""

import http.client
import shutil
import tempfile
import urllib.request
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import IO

from schedlab_instances.catalogue.sets import PublicSet, checksum
from schedlab_instances.files.cache import cache_folder
from schedlab_instances.model.errors import InputError

GITHUB = "https://codeload.github.com"
Progress = Callable[[int, int | None], None]  # bytes so far, and in all if known
_LARGEST_MEMBER = 4 * 2**20
_LARGEST_ARCHIVE = 2 * 2**30


def is_intact(public: PublicSet, folder: Path) -> bool:
    files = ((folder / path, digest) for path, digest in public.checksums().items())
    return all(file.is_file() and checksum(file.read_bytes()) == digest for file, digest in files)


def fetch_set(public: PublicSet, server: str = GITHUB, progress: Progress = lambda done, total: None) -> Path:
    def contents() -> Iterator[bytes]:
        for mirror in public.mirrors:
            url = f"{server.rstrip('/')}/{mirror.repository}/zip/{mirror.commit}"
            with tempfile.TemporaryFile() as archive:
                _download(url, archive, progress)
                yield from _members(archive, url)

    return _install(public, _pick(public, contents()), "the download")


def import_sets(sets: Iterable[PublicSet], folder: Path) -> Iterator[tuple[PublicSet, Path]]:
    """Install each set of which the folder, or a zip archive in it, holds any file."""
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder")
    sets = list(sets)
    wanted = {digest for public in sets for digest in public.checksums().values()}
    contents = [content for content in _folder_contents(folder) if checksum(content) in wanted]
    problems = []
    for public in sets:
        if found := _pick(public, contents):
            try:
                yield public, _install(public, found, str(folder))
            except InputError as error:
                problems.append(str(error))
    if problems or not contents:
        raise InputError("\n".join(problems) or f"{folder}: holds no file of {', '.join(p.name for p in sets)}")


def _folder_contents(folder: Path) -> Iterator[bytes]:
    for path in sorted(folder.rglob("*")):
        if path.suffix == ".zip" and path.is_file():
            with path.open("rb") as archive:
                yield from _members(archive, str(path))
        elif path.is_file() and path.stat().st_size <= _LARGEST_MEMBER:
            yield path.read_bytes()


def _pick(public: PublicSet, contents: Iterable[bytes]) -> dict[str, bytes]:
    wanted = set(public.checksums().values())
    return {digest: content for content in contents if (digest := checksum(content)) in wanted}


def _download(url: str, target: IO[bytes], progress: Progress) -> None:
    try:
        with urllib.request.urlopen(url, timeout=60) as response:
            total = int(response.headers.get("Content-Length") or 0) or None
            while chunk := response.read(2**16):
                target.write(chunk)
                progress(target.tell(), total)
                if target.tell() > _LARGEST_ARCHIVE:
                    raise OSError("the archive is far larger than expected")
    except (OSError, ValueError, http.client.HTTPException) as error:
        hint = "without internet, copy the files here and use: schedlab instances import FOLDER"
        raise InputError(f"{url}: {getattr(error, 'reason', error)}; {hint}") from None


def _members(archive: IO[bytes], origin: str) -> Iterator[bytes]:
    try:
        with zipfile.ZipFile(archive) as opened:
            for member in opened.infolist():
                if member.file_size <= _LARGEST_MEMBER:
                    with opened.open(member) as file:
                        yield file.read(_LARGEST_MEMBER)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(f"{origin}: the archive is incomplete or damaged ({error})") from None


def _install(public: PublicSet, found: dict[str, bytes], origin: str) -> Path:
    checksums = public.checksums()
    if missing := [path for path, digest in checksums.items() if digest not in found]:
        raise InputError(
            f"{public.name}: {len(missing)} of {len(checksums)} files are missing from {origin} or fail their "
            f"checksum, such as {missing[0]}; nothing was installed"
        )
    target = cache_folder() / "data" / public.name
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".unpacking-") as scratch:
        for path, digest in checksums.items():
            file = Path(scratch, "new", path)
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(found[digest])
        if target.exists():
            shutil.move(target, Path(scratch, "old"))
        Path(scratch, "new").rename(target)
    return target
