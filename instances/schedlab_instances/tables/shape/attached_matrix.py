"""A matrix of changeovers that shares its rows with the jobs: a column for each job or family that may follow."""

from dataclasses import replace

from schedlab_instances.tables.cells.sheet import Cell, Row, Sheet
from schedlab_instances.tables.headers.header import parse_header
from schedlab_instances.tables.headers.meanings import Meanings
from schedlab_instances.tables.shape.block import Block
from schedlab_instances.tables.shape.changeover_shapes import direction_of, label_key, names_changeovers


def detach_matrix(block: Block, meanings: Meanings) -> Sheet | None:
    """Take such columns out of the block, as a sheet of their own."""
    known = [meanings.known_in([text]) for text in block.header.texts()]
    sides = [block.texts(column) for column in range(block.width) if known[column] & {"job", "family"} or column == 0]
    for side in [*sides, [str(job + 1) for job in range(len(block.rows))]]:
        name_of = {label_key(name): name for name in side}
        found = {column: _named(text, name_of) for column, text in enumerate(block.header.texts())}
        columns = {column: name for column, name in found.items() if name}
        # Jobs called p and d, or M1 and M2, must not swallow the columns that give their times.
        keeps_times = any("processing" in known[column] for column in range(block.width) if column not in columns)
        if len(columns) == len(set(columns.values())) == len(name_of) > 1 and keeps_times:
            return _detach(block, side, columns)
    return None


def _named(header: str, name_of: dict[str, str]) -> str | None:
    """The job of a header such as "B", "to B", "Setup after B" or "s_2"."""
    parsed = parse_header(header)
    if len(header) == 1:  # a and b are symbols, and not the jobs A and B
        return header if header in name_of.values() else None
    if label_key(header) in name_of:
        return name_of[label_key(header)]
    for split in range(1, len(parsed.name)):
        prefix, key = " ".join(parsed.name[:split]), "".join(parsed.name[split:])
        if key in name_of and (prefix in ("s", "st", "sj") or direction_of(prefix) or names_changeovers(prefix)):
            return name_of[key]
    return None


def _detach(block: Block, side: list[str], columns: dict[int, str]) -> Sheet:
    first = parse_header(block.header.text(min(columns)))
    is_turned = not {"from", "after"}.isdisjoint(first.name) and label_key(first.text) != label_key(
        columns[min(columns)]
    )
    corner = ("to / from" if is_turned else "from / to") + (f" ({first.measure.unit})" if first.measure.time else "")
    matrix = [Row(block.header.number, [corner, *columns.values()])]
    matrix += [Row(row.number, [name, *map(row.cell, columns)]) for row, name in zip(block.rows, side, strict=True)]

    def without(row: Row) -> Row:
        cells: list[Cell] = ["" if column in columns else cell for column, cell in enumerate(row.cells)]
        return row._replace(cells=cells)

    block.header, block.rows = without(block.header), list(map(without, block.rows))
    return replace(block.sheet, rows=matrix, caption="the changeover columns")
