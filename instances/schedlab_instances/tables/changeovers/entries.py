"""Single changeovers, as a list or a matrix gives them."""

from dataclasses import dataclass, field
from typing import NamedTuple

from schedlab_instances.files.numbers import Exact
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.tables.cells.sheet import Cell, Row, Sheet, text_of
from schedlab_instances.tables.values.calendar import Calendar

ANY = "*"


class Entry(NamedTuple):
    machine: str  # as its cell names it, or ANY
    before: str
    after: str
    row: Row
    column: int


@dataclass
class ChangeoverTable:
    """One list or matrix. Its cells are read only once it is known which of them matter."""

    sheet: Sheet
    header: Row
    entries: list[Entry]
    captions: list[str]  # the texts that describe it, the nearest first: they may state a unit or name a machine
    unit_header: str = ""
    money: str | None = None  # the word that shows it to hold costs
    notes: list[str] = field(default_factory=list)
    _times: dict[Cell, Exact] = field(default_factory=dict)

    def place(self, entry: Entry) -> str:
        return self.sheet.place(entry.row, self.header.text(entry.column) or str(entry.column + 1))

    def time(self, entry: Entry, calendar: Calendar) -> Exact:
        cell = entry.row.cell(entry.column)
        if cell not in self._times:  # a large matrix repeats a few values
            with located(self.place(entry)):
                self._times[cell] = calendar.ticks(self.sheet, cell, is_moment=False, header=self.unit_header)
                if self._times[cell] < 0:
                    raise InputError(f"{text_of(cell)} is negative")
        return self._times[cell]
