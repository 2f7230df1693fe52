"""Finding the header of a small table with known columns, such as a list of holidays."""

from collections.abc import Iterable, Iterator, Mapping

from schedlab_instances.model.errors import InputError
from schedlab_instances.tables.cells.sheet import Row, Sheet
from schedlab_instances.tables.vocabulary import plain_header

HEADER_WITHIN = 30  # rows; titles above a header are never longer


def find_columns(
    sheet: Sheet, spellings: Mapping[str, Iterable[str]], needed: Iterable[str]
) -> tuple[Row, dict[str, int]] | None:
    """The first row that spells all the needed names, and the column of each name that it spells."""
    name_of = {plain_header(spelling): name for name, listed in spellings.items() for spelling in listed}
    needed = set(needed)
    for row in sheet.rows[:HEADER_WITHIN]:
        columns: dict[str, int] = {}
        for column, text in enumerate(row.texts()):
            if name := name_of.get(plain_header(text)):
                columns.setdefault(name, column)
        if columns and columns.keys() >= needed:
            return row, columns
    return None


def rows_below(sheet: Sheet, header: Row) -> Iterator[Row]:
    """A row with more cells than the header has is refused: an unquoted comma may have shifted them."""
    for row in sheet.rows:
        if row.number > header.number:
            if len(row.cells) > len(header.cells):
                raise InputError(f"{sheet.place(row)}: {len(row.cells)} cells under {len(header.cells)} headers")
            yield row
