"""Recognising a set's files by their content, whatever they are called and whichever line ends they have."""

import hashlib
from collections import defaultdict
from functools import cache
from importlib.resources import files

_BLOB_ID_DIGITS = 40


def checksum(content: bytes) -> str:
    """SHA-256 without carriage returns, which git adds or removes depending on the system."""
    return hashlib.sha256(content.replace(b"\r", b"")).hexdigest()


@cache
def listed_checksums(name: str) -> dict[str, str]:
    """By path within the set. The largest files are listed by their blob ids in the mirror's commit instead."""
    listing = files(__package__).joinpath("checksums", f"{name}.sha256").read_text(encoding="ascii")
    return {path: digest for digest, path in (line.split("  ") for line in listing.splitlines())}


class Recogniser:
    def __init__(self, checksums: dict[str, str]) -> None:
        self._paths: dict[str, list[str]] = defaultdict(list)
        for path, digest in checksums.items():
            self._paths[digest].append(path)
        self._has_blob_ids = any(len(digest) == _BLOB_ID_DIGITS for digest in self._paths)

    def paths_of(self, content: bytes) -> list[str]:
        """The paths in the set that hold this content."""
        if (paths := self._paths.get(checksum(content), [])) or not self._has_blob_ids:
            return paths
        unix = content.replace(b"\r", b"")
        forms = {content, unix, unix.replace(b"\n", b"\r\n")}
        return [path for form in forms for path in self._paths.get(_blob_id(form), [])]


def _blob_id(content: bytes) -> str:
    return hashlib.sha1(b"blob %d\0" % len(content) + content, usedforsecurity=False).hexdigest()
