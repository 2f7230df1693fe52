"""The workbook that `schedlab init --table` writes: example jobs and changeovers, with a note on each column."""

import io
from datetime import datetime
from typing import Any

from openpyxl import Workbook
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font

START = "2026-03-02 08:00"

_COLUMNS = {
    "Job": "A name or a number for each job.",
    "Family": "Jobs of one family need no changeover between them. List each family in the sheet Changeovers.",
    "Processing time (h)": "The time for the whole job, without its changeover. Write (min) for minutes.",
    "Due date": "When the job should be finished, with its time of day.",
    "Weight": "What an hour of lateness costs. A larger weight makes a job more urgent.",
    "Release date": "Optional. The job's changeover cannot begin earlier.",
    "Deadline": "Optional. The job must be finished by then, whatever it costs.",
    "Machine": "Optional. The machine that the job must run on, or several with commas. See also --machines.",
}
_JOBS = (
    ("Valve A", "brass", 1.5, datetime(2026, 3, 2, 11), 3),
    ("Pump 7", "steel", 2, datetime(2026, 3, 2, 12, 30), 1),
    ("Valve B", "brass", 0.75, datetime(2026, 3, 2, 10), 2),
    ("Cover 2", "plastic", 1, datetime(2026, 3, 2, 14), 1),
)
_CHANGEOVERS = (
    ("from / to (h)", "brass", "steel", "plastic"),
    ("start", 0, 0.25, 0.25),
    ("brass", 0, 0.5, 0.75),
    ("steel", 1, 0, 0.75),
    ("plastic", 0.5, 0.5, 0),
)
_ABOUT_CHANGEOVERS = (
    "The time to change from the row's family to the column's. The row 'start' is paid before the first job. "
    "Delete this sheet if there are no changeovers."
)
_COLUMN_WIDTH, _NOTE_WIDTH = 20, 110  # characters


def starter_workbook() -> bytes:
    book = Workbook()
    book.remove(book.active)
    jobs = _add_sheet(book, "Jobs", [list(_COLUMNS), *_JOBS])
    for cell, note in zip(jobs[1], _COLUMNS.values(), strict=True):
        cell.comment = Comment(note, "schedlab", width=300)
    for row in jobs.iter_rows(min_row=2):
        row[list(_COLUMNS).index("Due date")].number_format = "yyyy-mm-dd hh:mm"
    _add_sheet(book, "Changeovers", _CHANGEOVERS)["A1"].comment = Comment(_ABOUT_CHANGEOVERS, "schedlab", width=300)
    notes = _add_sheet(book, "Notes", [("Column", "Note"), *_COLUMNS.items(), ("Changeovers", _ABOUT_CHANGEOVERS)])
    notes.column_dimensions["B"].width = _NOTE_WIDTH
    for cell in notes["B"]:
        cell.alignment = Alignment(wrap_text=True)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _add_sheet(book: Workbook, title: str, rows: Any) -> Any:
    sheet = book.create_sheet(title)
    for row in rows:
        sheet.append(row)
    for cell in sheet[1]:
        cell.font = Font(bold=True)
        sheet.column_dimensions[cell.column_letter].width = _COLUMN_WIDTH
    sheet.freeze_panes = "A2"
    return sheet
