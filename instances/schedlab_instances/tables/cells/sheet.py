"""CSV files and xlsx workbooks as rows of cells."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from schedlab_instances.files.numbers import Exact, decimal_mark, exact, parse_number
from schedlab_instances.files.options import ReadOptions
from schedlab_instances.files.text import decode
from schedlab_instances.model.errors import InputError
from schedlab_instances.model.limits import MAX_FILE_BYTES

Cell = str | int | Fraction | datetime | time | timedelta
_DELIMITERS = ";\t|,"
_LAST_ROW = "end"
_MOST_CELLS = 30_000_000


class Row(NamedTuple):
    number: int
    cells: list[Cell]

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def text(self, column: int) -> str:
        cell = self.cell(column)
        return f"{float(cell):.15g}" if isinstance(cell, Fraction) else str(cell)

    def texts(self) -> list[str]:
        return [self.text(column) for column in range(len(self.cells))]


@dataclass
class Sheet:
    title: str | None  # None for a CSV file
    rows: list[Row]  # without the blank ones
    usual_mark: str = "."
    given_mark: str | None = None
    notes: tuple[str, ...] = ()

    def place(self, row: Row, header: str | None = None) -> str:
        line = f"line {row.number}" if self.title is None else f"sheet '{self.title}', row {row.number}"
        return line if header is None else f"{line}, column '{header}'"

    def number(self, cell: Cell) -> Exact:
        if isinstance(cell, int | Fraction):
            return cell
        if not isinstance(cell, str):
            raise InputError(f"{cell} is not a number")
        return parse_number(cell.strip("$€£¥ "), self._mark)

    @cached_property
    def _mark(self) -> str | None:
        cells = (cell.strip("$€£¥ ") for row in self.rows for cell in row.cells if isinstance(cell, str))
        return self.given_mark or decimal_mark(cells, self.usual_mark)


def read_sheets(content: bytes, options: ReadOptions) -> list[Sheet]:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old or encrypted Excel workbook; save it as xlsx or CSV")
    if content.startswith(b"PK\x03\x04"):
        return _read_workbook(content, options)
    text, notes = decode(content, options.encoding)
    # An open quote would swallow all later rows in silence. It swallows this last one too.
    sheet = split_csv(f"{text}\n{_LAST_ROW}", options.decimal, notes)
    if (last := sheet.rows.pop()).cells != [_LAST_ROW]:
        opened = last.number - last.text(len(last.cells) - 1).count("\n")
        raise InputError(f'line {opened}: a quote (") is never closed')
    return [sheet]


def split_csv(text: str, decimal: str | None = None, notes: tuple[str, ...] = ()) -> Sheet:
    if declared := re.match(r'"?sep=(.)"?\n', text):
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        delimiter = _delimiter(text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = _tidy((reader.line_num, [cell.strip(" \t\n\u00a0\u200b") for cell in cells]) for cells in reader)
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None
    return Sheet(None, rows, "," if delimiter == ";" else ".", decimal, notes)


def _delimiter(text: str) -> str:
    """The one that splits most lines into the same number of cells."""
    lines = [line for line in text[:200_000].split("\n")[:60] if line.strip()]

    def agreement(delimiter: str) -> int:
        widths = Counter(re.sub(r'"[^"]*"', "", line).count(delimiter) for line in lines)
        return max((count for width, count in widths.items() if width), default=0)

    best = max(_DELIMITERS, key=agreement)
    return best if agreement(best) else " "


def _read_workbook(content: bytes, options: ReadOptions) -> list[Sheet]:
    from openpyxl import load_workbook

    try:
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist()) > MAX_FILE_BYTES:
            raise InputError(f"unpacks to more than the limit of {MAX_FILE_BYTES >> 20} MiB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which play no part here
            sheets = []
            for sheet in load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()
                rows = enumerate(([_cell(value) for value in row] for row in sheet.iter_rows(values_only=True)), 1)
                sheets.append(Sheet(sheet.title, _tidy(rows), given_mark=options.decimal))
            return sheets
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML parsers raise
        raise InputError(f"is not a readable xlsx workbook: {error}") from None


def _cell(value: Any) -> Cell:
    if isinstance(value, datetime | time | timedelta):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool) and (value == 0 or 1e-50 < abs(value) <= 1e12):
        return exact(f"{value:.15g}")  # the digits that a spreadsheet keeps and shows
    return "" if value is None else str(value).strip()


def _tidy(rows: Iterable[tuple[int, list[Any]]]) -> list[Row]:
    kept, total = [], 0
    for number, cells in rows:
        if (total := total + len(cells) + 1) > _MOST_CELLS:
            raise InputError(f"holds more than {_MOST_CELLS:,} cells")
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            kept.append(Row(number, cells))
    return kept


def plain_header(header: str) -> str:
    """Without case, spacing, punctuation, or a unit in brackets."""
    return re.sub(r"\(.*?\)|\[.*?\]|[\W_]", "", header.casefold())
