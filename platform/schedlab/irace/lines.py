"""The lines of irace's tables and lists."""

import re
import shlex
from pathlib import Path

from schedlab.spec.r_language.tokens import STRING
from schedlab_instances.files.text import read_text
from schedlab_instances.model.errors import InputError, located

_LARGEST_BLANK = 1000  # bytes
_STRING_OR_COMMENT = re.compile(rf"({STRING})|#.*")


def read_code(path: Path) -> str:
    """With plain line ends and spaces, whatever the editor wrote."""
    if path.is_file() and path.stat().st_size < _LARGEST_BLANK and not path.read_bytes().strip():
        return ""  # a forbidden file often holds nothing
    with located(path):
        return re.sub(r"\r\n?", "\n", read_text(path)).replace("\N{NO-BREAK SPACE}", " ")


def content_lines(path: Path) -> list[tuple[str, str]]:
    """The place and the text of each line that holds more than a comment."""
    lines = (_STRING_OR_COMMENT.sub(lambda match: match[1] or "", line).strip() for line in read_code(path).split("\n"))
    return [(f"{path}: line {number}", line) for number, line in enumerate(lines, 1) if line]


def words(line: str) -> list[str]:
    """Split as a shell would, so that quotes hold words together."""
    try:
        return shlex.split(line)
    except ValueError as error:
        raise InputError(f"cannot be split into words: {str(error).lower()}") from None
