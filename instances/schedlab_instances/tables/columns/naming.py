"""Columns that name the jobs under a header that the vocabulary does not list."""

from schedlab_instances.tables.cells.sheet import is_figure
from schedlab_instances.tables.columns.columns import Columns
from schedlab_instances.tables.columns.contents import are_distinct, holds_dates, holds_ranks
from schedlab_instances.tables.shape.block import Block
from schedlab_instances.tables.vocabulary import words


def find_job_names(block: Block, columns: Columns) -> None:
    """Take a column of different names that stands first, or whose header speaks of a code or a number."""
    if "job" in columns.of or "job" in columns.settled:
        return
    first = next(column for column in range(block.width) if any(block.cells(column)) or columns.headers[column].text)
    shared = [columns.of[name] for name in ("operation", "part", "family") if name in columns.of]
    for column in [*columns.free(), *shared]:
        header, cells = columns.headers[column], block.cells(column)
        is_an_identifier = not words("identifiers").isdisjoint(header.name) or header.text == "#"
        is_named = not any(map(is_figure, cells)) and not holds_ranks(cells)
        # Printed row numbers would be mistaken for these.
        looks_like_rows = len(cells) > 2 and any(
            set(block.texts(column)) == {str(low + row) for row in range(len(cells))} for low in (0, 1)
        )
        stands_first = column == first and (is_named or looks_like_rows or not header.text)
        if are_distinct(cells) and not holds_dates(cells) and (stands_first or is_an_identifier):
            columns.of = {name: at for name, at in columns.of.items() if at != column or name == "family"}
            columns.of["job"] = column
            return


def find_order_lines(block: Block, columns: Columns) -> None:
    """Where orders repeat, a numbered "Line" is a line of the order, and no line of production."""
    if "job" not in columns.of or are_distinct(jobs := block.cells(columns.of["job"])):
        if "part" not in columns.settled:
            columns.of.pop("part", None)
        return
    for column, header in enumerate(columns.headers):
        cells = block.cells(column)
        is_open = "part" not in columns.of and not any(columns.of.get(name) == column for name in columns.settled)
        tells_apart = len(set(zip(jobs, cells, strict=True))) == len(jobs)
        if is_open and header.plain in words("order_lines") and tells_apart and all(map(is_figure, cells)):
            columns.of = {name: at for name, at in columns.of.items() if at != column or name == "family"}
            columns.of["part"] = column
