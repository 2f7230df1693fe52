"""A matrix of changeovers without names: its size tells whose it is."""

from schedlab_instances.model.errors import InputError
from schedlab_instances.tables.cells.sheet import Row, Sheet, UnsavedFormula, is_crossed_out, is_figure
from schedlab_instances.tables.changeovers.entries import ANY, ChangeoverTable, Entry
from schedlab_instances.tables.changeovers.matrices import costs_in
from schedlab_instances.tables.headers.header import parse_header

INITIAL = "\0initial"  # no job's name
_UNUSED = "\0unused"


def read_unlabelled(sheet: Sheet, jobs: list[str], families: list[str] | None) -> ChangeoverTable | None:
    """None if the sheet is not numbers alone, under a title at most."""
    first = next((index for index, row in enumerate(sheet.rows) if _holds_numbers(row)), len(sheet.rows))
    rows = sheet.rows[first:]
    if not rows or not all(map(_holds_numbers, rows)):
        return None
    titles = [row.text(column) for row in reversed(sheet.rows[:first]) for column in row.filled()]
    captions = [text for text in (*titles, sheet.caption, sheet.title) if text]
    left = min(row.filled()[0] for row in rows)
    # pandas writes the columns' numbers above a matrix.
    is_numbered = _counts_up(rows[0].texts()[left:]) and len(rows) == len(rows[0].cells) - left + 1
    rows = rows[1:] if is_numbered else rows
    width = max(len(row.cells) for row in rows) - left
    befores, afters, order = _sides(len(rows), width, jobs, families)
    entries = [
        Entry(ANY, before, after, row, column)
        for row, before in zip(rows, befores, strict=True)
        for column, after in enumerate(afters, left)
        if not is_crossed_out(row.cell(column)) and _UNUSED not in (before, after)
    ]
    first_row = ", after a first row for the start" if befores[0] == INITIAL else ""
    first_row += ", under a row that only numbers the columns" if is_numbered else ""
    notes = [f"from the row's to the column's, which have no names and are taken {order}{first_row}"]
    unit_header = next((text for text in captions if parse_header(text).measure.time), "")
    return ChangeoverTable(sheet, Row(0, []), entries, captions, unit_header, costs_in(captions, rows), notes)


def _holds_numbers(row: Row) -> bool:
    is_a_number = (is_figure(cell) or is_crossed_out(cell) or isinstance(cell, UnsavedFormula) for cell in row.cells)
    return len(row.cells) > 0 and all(is_a_number)


def _counts_up(texts: list[str]) -> bool:
    return len(texts) > 2 and any(texts == [str(first + step) for step in range(len(texts))] for first in (0, 1))


def _sides(height: int, width: int, jobs: list[str], families: list[str] | None) -> tuple[list[str], list[str], str]:
    """The names of the rows and of the columns, and in words the order that they are in."""
    kinds = [(jobs, "in the order of the jobs")]
    if families and len(set(families)) < len(jobs):
        kinds.append(_in_order(list(dict.fromkeys(families))))
    for extra in ((0, 0), (1, 0), (1, 1), (2, 2)):  # none; a row for the start; also its column; also an end
        for names, order in kinds:
            if (height - len(names), width - len(names)) == extra:
                if not order:
                    raise InputError(
                        f"the matrix has no names, and the order of {', '.join(names)} is unclear; add them"
                    )
                befores = [INITIAL] * (extra[0] > 0) + names + [_UNUSED] * (extra[0] > 1)
                return befores, [INITIAL] * (extra[1] > 0) + names + [_UNUSED] * (extra[1] > 1), order
    sizes = " and ".join(f"{len(names)} {kind}" for (names, _), kind in zip(kinds, ("jobs", "families"), strict=False))
    raise InputError(f"the matrix has no names and {height} × {width} numbers, but there are {sizes}")


def _in_order(families: list[str]) -> tuple[list[str], str]:
    """Numbered families go by number. Others must appear in alphabetical order, or either order could be meant."""
    if all(name.isdecimal() for name in families):
        return sorted(families, key=int), "in the order of the families' numbers"
    is_clear = families == sorted(families, key=str.casefold)
    return families, f"in the order {', '.join(families)}" if is_clear else ""
