"""The one place where input files are opened and decoded."""

import codecs
import re
from pathlib import Path
from typing import NamedTuple

from schedlab_instances.model.errors import InputError
from schedlab_instances.model.limits import MAX_FILE_BYTES

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


class Decoded(NamedTuple):
    text: str
    notes: tuple[str, ...] = ()


def read_bytes(path: Path) -> bytes:
    too_large = InputError(f"the file is larger than the limit of {MAX_FILE_BYTES >> 20} MiB")
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise too_large
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)  # a pipe has no size to ask for
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if len(content) > MAX_FILE_BYTES:
        raise too_large
    return content


def read_text(path: Path) -> str:
    return decode(read_bytes(path)).text


def decode(content: bytes, encoding: str | None = None) -> Decoded:
    """Text with plain line ends and no byte-order mark."""
    notes: tuple[str, ...] = ()
    encoding = _marked_encoding(content) or encoding
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding '{encoding}'") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(f"is not valid {encoding}: {error}") from None
        text = _with_stray_bytes(content)
        notes = ("read as Windows-1252; if names look wrong, give the encoding (--encoding)",)
    text = text.lstrip("\ufeff").rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n")
    text = _without_wrapping(text)
    if "\0" in text:
        raise InputError("is not a text file")
    if not text.strip():
        raise InputError("the file is empty")
    return Decoded(text, notes)


def _with_stray_bytes(content: bytes) -> str:
    """Windows-1252, or UTF-8 into which a few bytes of it were pasted."""
    text = content.decode("utf-8", errors="surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", text))
    if len(re.findall("[^\x00-\x7f]", text)) <= 2 * strays:
        return content.decode("cp1252", errors="replace")
    return re.sub("[\udc80-\udcff]", lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), text)


def _without_wrapping(text: str) -> str:
    """Without a Markdown fence around it, or comments above JSON. The lines keep their numbers."""
    if text.lstrip().startswith("```") and text.rstrip().endswith("\n```"):
        text = re.sub("```.*", "", text.rstrip().removesuffix("```"), count=1)
    if comments := re.match(r"(?:(?://|#).*\n)+(?=\s*(?:\[\s*)?\{\s*\")", text):
        text = "\n" * comments[0].count("\n") + text[comments.end() :]
    return text


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    for half, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if len(half) > 1 and half.count(0) > 0.7 * len(half):
            return encoding
    return None
