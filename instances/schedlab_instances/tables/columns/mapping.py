"""What the user says with `--column`."""

import re

from schedlab_instances.model.errors import InputError, suggest
from schedlab_instances.tables.columns.columns import Columns
from schedlab_instances.tables.headers.meanings import Meanings
from schedlab_instances.tables.shape.changeover_shapes import LIST_COLUMNS
from schedlab_instances.tables.vocabulary import plain_header

_CONSTANT = re.compile(r"[-+]?\d[\d.,:/ T-]*")


def apply_mapping(columns: Columns, meanings: Meanings) -> None:
    """Each entry is NAME=HEADER, HEADER=NAME, NAME=CONSTANT, or NAME= or HEADER= to leave a column out."""
    for left, right in meanings.mapping.items():
        name, header = (right, left) if _is_reversed(left, right, columns, meanings) else (left, right)
        kind, _, machine = name.partition(":")
        meaning = meanings.column_named(kind)
        if not header and name not in meanings.columns and (column := _find(name, columns)) is not None:
            columns.left_out.add(column)
        elif name in LIST_COLUMNS:
            columns.of_changeovers[name] = header
        elif meaning is None:
            raise InputError(f"unknown column name '{kind}'; {suggest(kind, [*meanings.columns, *LIST_COLUMNS])}")
        else:
            columns.settled.add(meaning)
            if header:
                _assign(columns, meaning, machine, header, may_be_constant=meanings.columns[meaning].kind != "label")


def _is_reversed(left: str, right: str, columns: Columns, meanings: Meanings) -> bool:
    if _find(left, columns) is None or meanings.column_named(right.partition(":")[0]) is None:
        return False
    if left in LIST_COLUMNS:
        return right in meanings.columns
    return _find(right, columns) is None or meanings.column_named(left) is None


def _assign(columns: Columns, meaning: str, machine: str, header: str, may_be_constant: bool) -> None:
    column = _find(header, columns)
    if column is not None:
        (columns.machines if machine else columns.of)[machine or meaning] = column
    elif may_be_constant and not machine and _CONSTANT.fullmatch(header):
        columns.constants[meaning] = header
    else:
        found = [known.text for known in columns.headers if known.text]
        raise InputError(f"there is no column '{header}'; {suggest(header, found)}")


def _find(text: str, columns: Columns) -> int | None:
    exact = [column for column, header in enumerate(columns.headers) if header.text == text]
    alike = [column for column, header in enumerate(columns.headers) if header.plain == plain_header(text) != ""]
    return next(iter(exact + alike), None)
