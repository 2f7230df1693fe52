"""Which of the other sheets hold changeover times."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from schedlab_instances.model.errors import InputError, located
from schedlab_instances.tables.cells.sheet import Sheet, is_figure
from schedlab_instances.tables.changeovers.entries import ChangeoverTable
from schedlab_instances.tables.changeovers.lists import read_list
from schedlab_instances.tables.changeovers.matrices import costs_in, read_matrices
from schedlab_instances.tables.changeovers.unlabelled import read_unlabelled
from schedlab_instances.tables.shape.changeover_shapes import label_key, names_changeovers
from schedlab_instances.tables.shape.headings import HEADER_WITHIN
from schedlab_instances.tables.vocabulary import plain_header


class Labels(NamedTuple):
    jobs: list[str]
    others: Mapping[str, list[str]]  # "family" first, then each unused column of names by its header
    may_go_by_family: bool = True

    def keys(self) -> set[str]:
        numbers = [str(job) for job in range(len(self.jobs) + 1)]
        return {label_key(name) for names in (self.jobs, *self.others.values(), numbers) for name in names} - {""}


def find_changeovers(
    sheets: list[Sheet], labels: Labels, mapping: Mapping[str, str], are_named: bool
) -> list[ChangeoverTable]:
    """Of times and of costs. Sheets that the user has named (`are_named`) must hold times."""
    found = [
        table
        for sheet in sheets
        if sheet.rows
        for table in _tables(sheet, labels, mapping, len(sheets) == 1 and are_named)
    ]
    found = [table for table in found if not table.sheet.is_hidden] or found
    for table in found:
        if table.sheet.file and table.sheet.title is None and table.header.number and not table.money:
            table.money = costs_in([table.unit_header, *table.captions, Path(table.sheet.file).stem], [])
        if table.money and _is_called_time(table.money, mapping):
            table.money = None
    times = [table for table in found if not table.money]
    if are_named and not found:
        raise InputError(f"{sheets[0].file}: {_no_header(sheets[0])}")
    if are_named and not times:
        raise InputError(
            f"{sheets[0].file}: '{found[0].money}' shows that it holds costs, not times; "
            f'to count them as times all the same, add --column "time={found[0].money}"'
        )
    return found


def _tables(sheet: Sheet, labels: Labels, mapping: Mapping[str, str], is_named: bool) -> list[ChangeoverTable]:
    if listed := read_list(sheet, mapping):
        return [listed]
    is_named = is_named or names_changeovers(sheet.name)
    keys = labels.keys()
    if not is_named:  # any table of numbers has some that might be the jobs' rows
        keys -= {str(job) for job in range(len(labels.jobs) + 1)} - set(labels.jobs)
    matrices = [table for table in read_matrices(sheet, keys) if is_named or _is_square(table)]
    matrices = [table for table in matrices if not _is_a_row_of_times(table, labels)]
    if not matrices and not sheet.is_hidden and labels.may_go_by_family:
        matrices = _between_strangers(sheet)
    if matrices or not (is_named or _is_bare_square(sheet, labels)):
        return matrices
    with located(_where(sheet)):
        unlabelled = read_unlabelled(sheet, labels.jobs, labels.others.get("family"))
        if unlabelled is None and not sheet.is_hidden and not costs_in([sheet.name], []):
            raise InputError(_no_header(sheet))
    return [unlabelled] if unlabelled else []


def _between_strangers(sheet: Sheet) -> list[ChangeoverTable]:
    """A matrix between names that no job has is refused later, and not passed over: a column may be missing."""
    names = {label_key(row.text(row.filled()[0])) for row in sheet.rows[:HEADER_WITHIN]}
    matrices = read_matrices(sheet, {name for name in names if not is_figure(name)})
    return [table for table in matrices if len(_on_both_sides(table)) >= 2 and _holds_times(table)]


def _holds_times(table: ChangeoverTable) -> bool:
    return all(is_figure(entry.row.cell(entry.column)) for entry in table.entries)


def _on_both_sides(table: ChangeoverTable) -> set[str]:
    befores = {label_key(name) for name in {entry.before for entry in table.entries}}
    return befores & {label_key(name) for name in {entry.after for entry in table.entries}}


def _is_square(table: ChangeoverTable) -> bool:
    """A matrix has the same names on both sides; a table of rates by machine and product does not."""
    return bool(_on_both_sides(table)) or any(names_changeovers(caption) for caption in table.captions)


def _is_a_row_of_times(table: ChangeoverTable, labels: Labels) -> bool:
    """Whether a header of numbers alone, even in its corner, is too short to name every job or family."""
    fewest = len(set(labels.others.get("family", labels.jobs)))
    return all(map(is_figure, table.header.cells)) and len(table.header.cells) <= fewest


def _is_bare_square(sheet: Sheet, labels: Labels) -> bool:
    n = len(labels.jobs)
    is_square = n > 1 and len(sheet.rows) in (n, n + 1) and {len(row.filled()) for row in sheet.rows} <= {n, n + 1}
    return is_square and all(not isinstance(cell, str) or not cell[:1].isalpha() for cell in sheet.rows[0].cells)


def _is_called_time(money: str, mapping: Mapping[str, str]) -> bool:
    return "time" in mapping and plain_header(mapping["time"]) == plain_header(money)


def _no_header(sheet: Sheet) -> str:
    first = max(sheet.rows[:5], key=lambda row: len(row.filled()), default=None)
    found = ", ".join(filter(None, first.texts()[:12])) if first else "nothing"
    return (
        f"no header row holds from, to and time, or the names of the jobs or families; it has {found}. "
        "Name the columns of a list (--column from=HEADER, to=HEADER and time=HEADER)"
    )


def _where(sheet: Sheet) -> str:
    return ": ".join(filter(None, (sheet.file, sheet.name and f"sheet '{sheet.name}'"))) or "the changeovers"
