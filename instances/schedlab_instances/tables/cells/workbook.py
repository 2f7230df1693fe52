"""An xlsx workbook as the sheets that its user sees."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import Any

from schedlab_instances.files.numbers import exact
from schedlab_instances.model.errors import InputError
from schedlab_instances.model.limits import MAX_FILE_BYTES, MAX_MAGNITUDE
from schedlab_instances.tables.cells.sheet import Cell, Row, Sheet, tidy
from schedlab_instances.tables.cells.workbook_marks import Marks, read_marks

_LONGEST_CLOCK_TIME = timedelta(days=59)  # beyond it, Excel's calendar has a day that never was


def read_workbook(content: bytes, decimal: str | None = None) -> list[Sheet]:
    from openpyxl import load_workbook

    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
            raise InputError(f"unpacks to more than the limit of {MAX_FILE_BYTES >> 20} MiB")
        if "content.xml" in archive.namelist():
            raise InputError("is an OpenDocument file; save it as xlsx or CSV")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which play no part here
            book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            return [_sheet(sheet, read_marks(archive, sheet._worksheet_path), decimal) for sheet in book.worksheets]
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML parsers raise
        raise InputError(f"is not a readable xlsx workbook: {error}") from None


def _sheet(sheet: Any, marks: Marks, decimal: str | None) -> Sheet:
    rows = tidy(_rows(sheet, marks))
    _spread_merged(rows, marks)
    return Sheet(sheet.title, rows, given_mark=decimal, is_hidden=sheet.sheet_state != "visible", row_word="row")


def _rows(sheet: Any, marks: Marks) -> Iterator[Row]:
    sheet.reset_dimensions()
    for number, stored in enumerate(sheet.iter_rows(), 1):
        cells = [_cell(cell, sheet.parent.epoch) for cell in stored]
        for column, formula in marks.unsaved.get(number, {}).items():
            cells[column] = formula
        yield Row(number, cells, number in marks.hidden_rows)


def _cell(stored: Any, epoch: datetime) -> Cell:
    value = stored.value
    if isinstance(value, datetime):
        # A clock time past 24:00 is stored as a date in the first days of the workbook's calendar.
        since_day_zero = value - (datetime(1899, 12, 31) if epoch.year < 1900 else epoch)
        if timedelta(0) <= since_day_zero <= _LONGEST_CLOCK_TIME:
            return since_day_zero
        shows_no_time = value.time() == time() and "h" not in stored.number_format.lower()
        return value.date().isoformat() if shows_no_time else value
    if isinstance(value, time | timedelta):
        return value
    if type(value) in (int, float) and abs(value) <= MAX_MAGNITUDE:
        return exact(f"{value:.15g}") if abs(value) > 1e-50 else 0  # the digits that a spreadsheet keeps and shows
    return "" if value is None else str(value).replace("\u00a0", " ").strip().strip("\u200b\ufeff")


def _spread_merged(rows: list[Row], marks: Marks) -> None:
    """A merged value holds for each of its rows. Only a number also holds for each column: text there is a caption."""
    position = {row.number: index for index, row in enumerate(rows)}
    width = max((len(row.cells) for row in rows), default=0)
    for block in marks.merged:
        if block.top not in position:
            continue
        value = rows[position[block.top]].cell(block.left)
        right = block.left if isinstance(value, str) else min(block.right, width - 1)
        index = position[block.top]
        while value != "" and index < len(rows) and rows[index].number <= block.bottom:
            cells = rows[index].cells
            cells.extend([""] * (right + 1 - len(cells)))
            cells[block.left : right + 1] = [value] * (right + 1 - block.left)
            index += 1
