"""Tables as an xlsx workbook."""

import io
import re
from collections.abc import Sequence
from datetime import datetime

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font

from schedlab_dashboards.tables import Table

_LONGEST_NAME = 31


def to_xlsx(tables: Sequence[Table]) -> bytes:
    workbook = Workbook()
    workbook.remove(workbook.active)
    for table in tables:
        sheet = workbook.create_sheet(_sheet_name(table.title, workbook.sheetnames))
        for row, values in enumerate([table.headers, *table.rows], 1):
            for column, value in enumerate(values, 1):
                cell = sheet.cell(row, column)
                if isinstance(value, datetime):
                    cell.value = value.time() if value.year == 1 else value.replace(tzinfo=None)
                elif isinstance(value, str):
                    cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value)
                    cell.data_type = "s"  # never a formula, whatever it starts with
                else:
                    cell.value = value
        for header, texts in zip(sheet[1], zip(table.headers, *table.cells(), strict=True), strict=True):
            header.font = Font(bold=True)
            sheet.column_dimensions[header.column_letter].width = min(60, 5 + max(map(len, texts)))
        sheet.freeze_panes = "A2"
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def _sheet_name(title: str, taken: list[str]) -> str:
    """Excel refuses some characters, long names, "History", and names that differ only in case."""
    plain = re.sub(r"[][:*?/\\\x00-\x1f]", " ", title)[:_LONGEST_NAME].strip("' ") or "Sheet"
    name, number = plain, 1
    while name.lower() in ("history", *map(str.lower, taken)):
        number += 1
        name = f"{plain[: _LONGEST_NAME - 6]} ({number})"
    return name
