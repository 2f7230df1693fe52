"""Changeovers as rows of from, to and time."""

from collections.abc import Mapping

from schedlab_instances.model.errors import InputError
from schedlab_instances.tables.cells.sheet import Row, Sheet, is_blank
from schedlab_instances.tables.changeovers.entries import ANY, ChangeoverTable, Entry
from schedlab_instances.tables.shape.block import Block
from schedlab_instances.tables.shape.changeover_shapes import heads_a_square, is_a_time_header, list_columns
from schedlab_instances.tables.shape.headings import HEADER_WITHIN, rows_below
from schedlab_instances.tables.shape.job_rows import is_remark
from schedlab_instances.tables.shape.unit_columns import absorb_unit_columns


def read_list(sheet: Sheet, mapping: Mapping[str, str]) -> ChangeoverTable | None:
    for index, header in enumerate(sheet.rows[:HEADER_WITHIN]):
        if (columns := list_columns(header, mapping)) and not heads_a_square(sheet.rows, index):
            break
    else:
        return None
    time = columns.get("time", columns.get("cost", 0))
    _refuse_a_second_time(sheet, header, time, mapping)
    rows = [row for row in rows_below(sheet, header) if row.cells != header.cells and not is_remark(row)]
    block = Block(sheet, header, [row for row in rows if not all(map(is_blank, row.cells))])
    absorb_unit_columns(block)
    entries = []
    for row in block.rows:
        machine = row.text(columns["on"]) if "on" in columns else ""
        entries.append(Entry(machine or ANY, row.text(columns["from"]), row.text(columns["to"]), row, time))
    money = None if "time" in columns else header.text(time)
    return ChangeoverTable(sheet, header, entries, [sheet.name], block.header.text(time), money)


def _refuse_a_second_time(sheet: Sheet, header: Row, time: int, mapping: Mapping[str, str]) -> None:
    others = [text for column, text in enumerate(header.texts()) if column != time and is_a_time_header(text)]
    if others and "time" not in mapping:
        raise InputError(
            f"{sheet.place(header)}: both '{header.text(time)}' and '{others[0]}' give a time; "
            "make one column of the two, or choose one (--column time=HEADER)"
        )
