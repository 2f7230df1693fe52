"""Writing files so that a reader, a crash or a full disk never meets half of one."""

import os
from pathlib import Path

from schedlab_instances.model.errors import InputError

TEMPORARY = ".tmp"


class WriteError(InputError):
    """A file could not be written."""


def write_atomically(path: Path, content: bytes | str) -> None:
    content = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    temporary = path.parent / f".{path.name[:200]}.{os.getpid()}{TEMPORARY}"
    try:
        if path.is_symlink() or (path.exists() and not path.is_file()):  # /dev/stdout must not be replaced
            path.write_bytes(content)
            return
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with temporary.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise WriteError(f"{path}: cannot be written: {error.strerror}") from None
