"""The textbook's table, with a column for each job, turned into one with a row for each."""

from dataclasses import replace

from schedlab_instances.tables.cells.sheet import Row, Sheet, is_figure, tidy
from schedlab_instances.tables.headers.meanings import Meanings
from schedlab_instances.tables.shape.changeover_shapes import heads_a_square
from schedlab_instances.tables.shape.headings import HEADER_WITHIN


def turned(sheet: Sheet, meanings: Meanings) -> list[Sheet] | None:
    """The turned table and what stands above and below it. None if the sheet's jobs are not in columns."""
    rows = sheet.rows[:HEADER_WITHIN]
    fields = [index for index, row in enumerate(rows) if _is_a_field(row, meanings)]
    down = meanings.known_in(rows[index].text(rows[index].filled()[0]) for index in fields)
    gives_times = not down.isdisjoint(("processing", "unit_time", "rate"))
    across = (meanings.known_in(row.texts()) for row in rows if not is_figure(row.cells[-1]))
    if len(down) < 2 or not gives_times or any(len(known) >= 2 for known in across):
        return None
    if any(heads_a_square(sheet.rows, index) for index in range(fields[0] + 1)):
        return None  # a matrix between jobs called P, D and the like
    width = max(len(rows[index].cells) for index in fields)
    first, end = fields[0], fields[-1] + 1
    while first > 0 and len(sheet.rows[first - 1].cells) == width > 2:
        first -= 1
    while end < len(sheet.rows) and _goes_on(sheet.rows[end - 1], sheet.rows[end]):
        end += 1
    table = sheet.rows[first:end]
    columns = tidy(
        Row(column + 1, [row.cell(column) for row in table]) for column in range(max(len(row.cells) for row in table))
    )
    jobs = replace(
        sheet,
        rows=columns,
        notes=(*sheet.notes, "the jobs stand in columns"),
        row_word="column",
        column_word="row",
    )
    return [replace(sheet, rows=sheet.rows[:first]), jobs, replace(sheet, rows=sheet.rows[end:])]


def _is_a_field(row: Row, meanings: Meanings) -> bool:
    """A known name, and values for several jobs to its right."""
    filled = row.filled()
    known = meanings.known_in([row.text(filled[0])]) if len(filled) > 2 else set()
    needs_figures = any(name in meanings.columns and meanings.columns[name].is_time for name in known)
    return bool(known) and (not needs_figures or is_figure(row.cell(filled[1])))


def _goes_on(above: Row, row: Row) -> bool:
    return row.number == above.number + 1 and len(row.filled()) > 1
