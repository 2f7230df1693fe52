"""Rows of cells that remember where in their file they stood."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from schedlab_instances.files.numbers import Exact, decimal_mark, parse_number
from schedlab_instances.model.errors import InputError
from schedlab_instances.tables.vocabulary import words

Cell = str | int | Fraction | datetime | time | timedelta
MOST_CELLS = 30_000_000
_CURRENCY_SIGNS = "$€£¥ \u00a0"


class UnsavedFormula(str):
    """The text of a formula whose value the workbook does not hold."""

    def refusal(self) -> InputError:
        return InputError(f"the formula {self} was saved without its value; open the workbook and save it again")


class Row(NamedTuple):
    number: int
    cells: list[Cell]
    is_hidden: bool = False

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def text(self, column: int) -> str:
        return text_of(self.cell(column))

    def texts(self) -> list[str]:
        return [text_of(cell) for cell in self.cells]

    def filled(self) -> list[int]:
        """The columns that hold something."""
        return [column for column, cell in enumerate(self.cells) if cell != ""]


@dataclass
class Sheet:
    title: str | None  # None for a text file
    rows: list[Row]  # without the blank ones
    usual_mark: str = "."
    given_mark: str | None = None
    notes: tuple[str, ...] = ()
    is_hidden: bool = False
    file: str | None = None  # named in messages, if it is not the file of the jobs
    caption: str = ""  # the lines of text above one of several tables on a sheet
    # What messages call its parts.
    sheet_word: str = "sheet"
    row_word: str = "line"
    column_word: str = "column"

    @property
    def name(self) -> str:
        return self.caption or self.title or ""

    def place(self, row: Row, header: str | None = None) -> str:
        sheet = "" if self.title is None else f"{self.sheet_word} '{self.title}', "
        column = "" if header is None else f", {self.column_word} '{header}'"
        line = f"{self.row_word} {row.number}" if row.number else "the header"
        return f"{f'{self.file}: ' if self.file else ''}{sheet}{line}{column}"

    def number(self, cell: Cell) -> Exact:
        if isinstance(cell, int | Fraction):
            return cell
        if isinstance(cell, UnsavedFormula):
            raise cell.refusal()
        if not isinstance(cell, str):
            raise InputError(f"{cell} is not a number")
        return parse_number(without_currency(cell), self._mark)

    @cached_property
    def _mark(self) -> str | None:
        cells = (without_currency(cell) for row in self.rows for cell in row.cells if isinstance(cell, str))
        return self.given_mark or decimal_mark(cells, self.usual_mark)


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{float(cell):.15g}" if isinstance(cell, Fraction) else str(cell)


def without_currency(text: str) -> str:
    return text.removeprefix("R$").strip(_CURRENCY_SIGNS)


def is_blank(cell: Cell) -> bool:
    """Empty, or a sign for "nothing here" such as N/A."""
    return isinstance(cell, str) and (not cell or cell.lower() in words("blanks"))


def is_crossed_out(cell: Cell) -> bool:
    """Blank, or marked as impossible."""
    return is_blank(cell) or (isinstance(cell, str) and cell.lower() in words("crosses"))


def is_figure(cell: Cell) -> bool:
    """Whether the cell looks like a number, a date or a time, and not like a word."""
    return not isinstance(cell, str) or without_currency(cell).lstrip("+-−.")[:1].isdigit()


def tidy(rows: Iterable[Row]) -> list[Row]:
    """Without blank rows, and without blank cells at the end of a row."""
    kept, total = [], 0
    for row in rows:
        total += len(row.cells) + 1
        if total > MOST_CELLS:
            raise InputError(f"holds more than {MOST_CELLS:,} cells")
        while row.cells and row.cells[-1] == "":
            row.cells.pop()
        if row.cells:
            kept.append(row)
    return kept
