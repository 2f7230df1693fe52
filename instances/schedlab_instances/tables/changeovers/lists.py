"""Changeovers as rows of from, to and time."""

from collections.abc import Mapping

from schedlab_instances.tables.cells.sheet import Sheet, is_blank
from schedlab_instances.tables.changeovers.entries import ANY, ChangeoverTable, Entry
from schedlab_instances.tables.shape.changeover_shapes import heads_a_square, list_columns
from schedlab_instances.tables.shape.headings import HEADER_WITHIN, rows_below
from schedlab_instances.tables.shape.job_rows import is_remark


def read_list(sheet: Sheet, mapping: Mapping[str, str]) -> ChangeoverTable | None:
    for index, header in enumerate(sheet.rows[:HEADER_WITHIN]):
        if (columns := list_columns(header, mapping)) and not heads_a_square(sheet.rows, index):
            break
    else:
        return None
    time = columns.get("time", columns.get("cost", 0))
    entries = [
        Entry(
            row.text(columns["on"]) or ANY if "on" in columns else ANY,
            row.text(columns["from"]),
            row.text(columns["to"]),
            row,
            time,
        )
        for row in rows_below(sheet, header)
        if row.cells != header.cells and not is_remark(row) and not all(map(is_blank, row.cells))
    ]
    money = None if "time" in columns else header.text(time)
    return ChangeoverTable(sheet, header, entries, [sheet.name], header.text(time), money)
