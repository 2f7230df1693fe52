"""A column that gives the unit of the numbers to its left."""

from schedlab_instances.files.numbers import is_number
from schedlab_instances.tables.cells.sheet import Cell, Row, is_blank
from schedlab_instances.tables.headers.header import parse_header, time_unit
from schedlab_instances.tables.shape.block import Block
from schedlab_instances.tables.vocabulary import folded


def absorb_unit_columns(block: Block) -> None:
    """One unit goes into the header of the numbers. Different units go into their cells."""
    for column in range(1, block.width):
        rows = [row for row in block.rows if not is_blank(row.cell(column - 1))]
        if not rows or not all(_is_a_unit(row.text(column)) and is_number(row.text(column - 1)) for row in rows):
            continue
        units = {time_unit(folded(row.text(column))) for row in rows}
        header = block.header.text(column - 1)
        if len(units) > 1:
            block.rows = [
                _merged(row, column, f"{row.text(column - 1)} {row.text(column)}".strip()) for row in block.rows
            ]
        elif not parse_header(header).measure.unit:
            block.header = _merged(block.header, column, f"{header} ({rows[0].text(column)})")
            block.rows = [_merged(row, column, row.cell(column - 1)) for row in block.rows]


def _is_a_unit(text: str) -> bool:
    return time_unit(folded(text)) is not None and (len(text) > 1 or text == "h")  # S and M are sizes


def _merged(row: Row, column: int, cell: Cell) -> Row:
    cells = [row.cell(at) for at in range(max(len(row.cells), column + 1))]
    cells[column - 1 : column + 1] = [cell, ""]
    return row._replace(cells=cells)
