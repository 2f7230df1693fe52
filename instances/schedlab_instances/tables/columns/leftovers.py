"""What stands outside the tables that were used must be harmless too."""

from collections.abc import Iterable

from schedlab_instances.files.numbers import is_number
from schedlab_instances.model.errors import InputError
from schedlab_instances.tables.cells.sheet import Sheet
from schedlab_instances.tables.columns.columns import Columns
from schedlab_instances.tables.headers.header import parse_header
from schedlab_instances.tables.headers.meanings import Meanings, Rank
from schedlab_instances.tables.shape.headings import HEADER_WITHIN
from schedlab_instances.tables.vocabulary import words

_PER_JOB = ("release", "deadline", "weight")
_SETTINGS = ("setup", "initial_setup", "release", "due")  # that one number can give for all jobs


def refuse_binding_tables(sheets: Iterable[Sheet], columns: Columns, meanings: Meanings) -> None:
    """A table called "Precedences", say."""
    for sheet in sheets:
        name = meanings.column_named(sheet.name) if len(sheet.name) > 1 else None
        if name in _PER_JOB and not (columns.gives(name) or name in columns.settled or sheet.is_hidden):
            raise InputError(
                f"'{sheet.name}' would change the plan, but does not name the jobs; "
                f"make it a column of theirs, or leave it out (--column {name}=)"
            )
        for known in meanings.columns.values():
            is_open = known.not_modelled and known.hints and known.name not in columns.settled and len(sheet.rows) > 1
            if (
                is_open
                and not sheet.is_hidden
                and len(sheet.name.split()) <= 3
                and meanings.hints_at(parse_header(sheet.name), known.name)
            ):
                raise InputError(
                    f"'{sheet.name}' looks like {known.not_modelled}, which schedlab does not model; "
                    f"leave it out (--column {known.name}=)"
                )


def refuse_settings(sheet: Sheet, columns: Columns, meanings: Meanings) -> None:
    """A lone pair such as "Machines, 3" or "Setup time, 15"."""
    for row in (row for row in sheet.rows[:HEADER_WITHIN] if len(row.filled()) == 2 and not sheet.is_hidden):
        label, value = (row.text(column) for column in row.filled())
        name = _setting(label, meanings) if is_number(value) else None
        if name is None or name in columns.settled or columns.gives(name) or value == "0":
            continue
        if name != "machine" or not (columns.machines or meanings.has_machines or value == "1"):
            use = f"--machines {value}" if name == "machine" else f"--column {name}={value}"
            raise InputError(
                f"{sheet.place(row)}: '{label}' would change the plan; "
                f"use it ({use}) or leave it out (--column {name}=)"
            )


def _setting(label: str, meanings: Meanings) -> str | None:
    header = parse_header(label)
    if not words("machine_counts").isdisjoint(header.name[-1:]):
        return "machine"
    meaning = meanings.of(header)
    is_spelled_out = meaning is not None and meaning.rank < Rank.WEAK and len(header.plain) > 2
    return meaning.name if meaning and is_spelled_out and meaning.name in _SETTINGS else None
