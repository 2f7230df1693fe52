"""The contents of the files in a mirror's archive or in a folder, one at a time. Their names play no part."""

import http.client
import tempfile
import urllib.request
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO

from schedlab_instances.model.errors import InputError

Progress = Callable[[int, int | None], None]  # bytes so far, and in all if known
_LARGEST_MEMBER = 16 * 2**20  # the largest public instance takes less than half of this
_LARGEST_ARCHIVE = 8 * 2**30


def downloaded_contents(url: str, progress: Progress) -> Iterator[bytes]:
    with tempfile.TemporaryFile() as archive:
        _download(url, archive, progress)
        yield from _members(archive, url)


def folder_contents(folder: Path, on_damage: Callable[[InputError], None]) -> Iterator[bytes]:
    """Zip archives in the folder are opened too."""
    for path in sorted(folder.rglob("*")):
        if path.suffix == ".zip" and path.is_file():
            try:
                with path.open("rb") as archive:
                    yield from _members(archive, str(path))
            except InputError as error:
                on_damage(error)
        elif path.is_file() and path.stat().st_size <= _LARGEST_MEMBER:
            yield path.read_bytes()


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
