"""Further columns for the jobs from other tables, matched by the job's name or by its family."""

from schedlab_instances.files.numbers import is_number
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.tables.cells.sheet import Cell, Row
from schedlab_instances.tables.headers.header import parse_header
from schedlab_instances.tables.headers.meanings import Meanings
from schedlab_instances.tables.shape.block import Block
from schedlab_instances.tables.shape.changeover_shapes import label_key
from schedlab_instances.tables.vocabulary import words

_NAMES = ("job", "part", "status", "operation")  # which say nothing new about a job


def join(jobs: Block, other: Block, meanings: Meanings) -> bool:
    """Add the other table's columns, if it describes the same jobs or families and brings something new."""
    ours, theirs = _meanings(jobs, meanings), _meanings(other, meanings)
    new = {name: column for name, column in theirs.items() if name not in ours and name not in _NAMES}
    if "processing" in ours:
        new = {name: column for name, column in new.items() if name not in ("quantity", "rate", "unit_time")}
    if not new or "processing" in ours.keys() & theirs.keys() or shows_results(other):
        return False
    for key in ("job", "family"):
        if key in ours and key in theirs:
            rows = _matching_rows(jobs, ours[key], other, theirs[key])
            if rows is not None:
                _append(jobs, other, rows, new, is_by_family=key == "family")
                return True
    return False


def shows_results(block: Block) -> bool:
    """Whether the table has a start and an end, as a plan has."""
    names = {word for text in block.header.texts() for word in parse_header(text).name}
    return not names.isdisjoint(words("starts")) and not names.isdisjoint(words("results")) and "window" not in names


def _meanings(block: Block, meanings: Meanings) -> dict[str, int]:
    found: dict[str, int] = {}
    for column, text in enumerate(block.header.texts()):
        for name in meanings.known_in([text]):
            is_a_further_machine = name in found and meanings.machine_of(parse_header(text))
            found.setdefault(f"{name} {column}" if is_a_further_machine else name, column)
    return found


def _matching_rows(jobs: Block, key: int, other: Block, other_key: int) -> list[Row | None] | None:
    """The other table's row for each job. None if it names none of them."""
    wanted = [label_key(text) for text in jobs.texts(key)]
    listed = set(wanted)
    by_name: dict[str, Row] = {}
    for row in other.rows:
        name = label_key(row.text(other_key))
        if name in listed and by_name.setdefault(name, row).cells != row.cells:
            raise InputError(
                f"{other.sheet.place(row)}: '{row.text(other_key)}' already stands in "
                f"{other.sheet.place(by_name[name])}, "
                "so this table cannot be joined with the jobs; schedlab does not model several operations in a row"
            )
    return [by_name.get(name) for name in wanted] if by_name else None


def _append(jobs: Block, other: Block, rows: list[Row | None], new: dict[str, int], is_by_family: bool) -> None:
    headers = [other.header.text(column) for column in new.values()]
    if is_by_family and "setup" in new:
        position = list(new).index("setup")
        unit = parse_header(headers[position]).measure.unit
        headers[position] = f"Family setup ({unit})" if unit else "Family setup"
    width = jobs.width
    for index, (row, source) in enumerate(zip(jobs.rows, rows, strict=True)):
        added = [_cell(other, source, column) if source else "" for column in new.values()]
        jobs.rows[index] = row._replace(cells=[*map(row.cell, range(width)), *added])
    jobs.header = jobs.header._replace(cells=[*jobs.header.cells, *headers])
    jobs.notes.append(f"taken from {other.sheet.place(other.header)}: {', '.join(headers)}")


def _cell(block: Block, row: Row, column: int) -> Cell:
    """A number with a mark in it is read by the decimal mark of its own sheet."""
    cell = row.cell(column)
    if isinstance(cell, str) and is_number(cell) and not cell.isdigit():
        with located(block.sheet.place(row, block.header.text(column))):
            return block.sheet.number(cell)
    return cell
