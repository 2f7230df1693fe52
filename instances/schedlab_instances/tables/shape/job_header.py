"""Which row of a sheet is the header of a table of jobs."""

from collections.abc import Iterator

from schedlab_instances.tables.cells.sheet import Row, Sheet, is_figure
from schedlab_instances.tables.headers.meanings import Meanings
from schedlab_instances.tables.shape.changeover_shapes import heads_a_square, list_columns
from schedlab_instances.tables.shape.headings import HEADER_WITHIN


def job_header(sheet: Sheet, meanings: Meanings) -> Row | None:
    """Of the first rows, the one that names most columns of a table of jobs."""
    headers = list(job_headers(sheet.rows, meanings, HEADER_WITHIN))
    return sheet.rows[max(headers, key=lambda header: header[1])[0]] if headers else None


def job_headers(rows: list[Row], meanings: Meanings, within: int | None = None) -> Iterator[tuple[int, int]]:
    """The index of each row that could be one, and how many columns it names.

    Jobs called D, E or P must not pass for headers, so a row with numbers counts only near the top, above any list.
    """
    allows_numbers = True
    for index, row in enumerate(rows[:within]):
        if any(map(is_figure, row.cells)) and not (allows_numbers and index < HEADER_WITHIN):
            continue
        known = meanings.known_in(row.texts())
        is_a_list = list_columns(row, meanings.mapping) is not None
        allows_numbers = allows_numbers and not is_a_list
        if is_a_list and known.isdisjoint(("job", "due", "window_end", "deadline")):
            continue
        if len(known) >= 2 and _is_more_than_names(row, known, meanings) and not heads_a_square(rows, index):
            yield index, len(known)


def _is_more_than_names(row: Row, known: set[str], meanings: Meanings) -> bool:
    words = sum(not is_figure(row.cell(column)) for column in row.filled())
    names_numbers = any(name not in meanings.columns or meanings.columns[name].kind != "label" for name in known)
    if words < len(row.filled()):
        return names_numbers and words >= 3
    return names_numbers or "job" in known
