"""Hashes of users' files, cheap enough to ask for before every run."""

import hashlib
import stat
from functools import lru_cache
from pathlib import Path


def digest_of(path: Path) -> str | None:
    """None unless it is a readable, regular file. It is read again only when the file system says that it changed."""
    try:
        facts = path.stat()
        stamp = (facts.st_ino, facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns)
        return _read_digest(path, stamp) if stat.S_ISREG(facts.st_mode) else None
    except (OSError, ValueError):
        return None


@lru_cache(maxsize=2**16)
def _read_digest(path: Path, _stamp: tuple[int, ...]) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
