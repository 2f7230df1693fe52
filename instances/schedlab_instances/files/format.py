"""What a benchmark file format provides."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any

from schedlab_instances.files.lines import Cursor, Line, split_lines
from schedlab_instances.model.named_instance import NamedInstance


class Match(IntEnum):
    """How well a file fits a format. A damaged file still resembles its own, which then names the damage."""

    NONE = 0
    WEAK = 1
    LIKELY = 2
    EXACT = 3


@dataclass
class Source:
    stem: str
    text: str
    decimal: str | None = None
    member: str | None = None  # as in wt40.txt#7

    def selects(self, key: str) -> bool:
        """Whether the member with this key was asked for. `3` also takes `3-h0.2`."""
        return self.member is None or (bool(self.member) and self.member in (key, key.split("-")[0]))

    @cached_property
    def lines(self) -> list[Line]:
        return split_lines(self.text)

    def cursor(self) -> Cursor:
        return Cursor(self.lines, self.decimal)

    def widths(self, count: int) -> list[int]:
        """The number of cells on each of the first lines; 0 past the end."""
        return ([len(line.cells) for line in self.lines[:count]] + [0] * count)[:count]

    def leading_integer(self, position: int = 0) -> int:
        """A count from the first line, or 0 if there is none."""
        cell = "".join(self.lines[0].cells[position : position + 1]) if self.lines else ""
        return int(cell) if cell.isascii() and cell.isdigit() and len(cell) < 19 else 0


@dataclass(frozen=True)
class TextFormat:
    name: str
    match: Callable[[Source], Match]
    read: Callable[[Source], list[NamedInstance]]
    write: Callable[[Any], str] | None = None  # raises InputError if the format cannot hold the instance
    order: str = ""  # of its numbers, for the note that says how a file was read
    has_keywords: bool = False  # then an exact match is no chance, and goes before a table
