"""Changeovers as a matrix with the names of jobs or families along its sides."""

import re
from collections.abc import Iterator, Set
from itertools import pairwise

from schedlab_instances.tables.cells.sheet import Cell, Row, Sheet, is_blank, is_crossed_out, is_figure
from schedlab_instances.tables.changeovers.direction import rows_are_successors
from schedlab_instances.tables.changeovers.entries import ANY, ChangeoverTable, Entry
from schedlab_instances.tables.headers.header import parse_header
from schedlab_instances.tables.shape.changeover_shapes import (
    MatrixHeader,
    bare_label,
    label_key,
    matrix_header,
    money_word,
)
from schedlab_instances.tables.shape.headings import HEADER_WITHIN, rows_below
from schedlab_instances.tables.vocabulary import is_among, words_of


def read_matrices(sheet: Sheet, labels: Set[str]) -> Iterator[ChangeoverTable]:
    """Each of the matrices that stand one under another, as for several machines."""
    rows = _with_names_first([row for row in sheet.rows if not all(map(is_blank, row.cells))])
    while header := _first_header(rows, labels):
        start = rows.index(header.row)
        end = _end(rows, start, header)
        yield _matrix(sheet, rows[:start], header, rows[start + 1 : end], labels)
        rows = rows[end:]


def _with_names_first(rows: list[Row]) -> list[Row]:
    """The column of names may have been sorted in among the others."""
    if len(rows) < 3 or any(map(is_figure, rows[0].cells)):
        return rows
    top = set(rows[0].cells) - {""}
    for column in range(1, len(rows[1].cells)):
        if is_figure(rows[1].cell(0)) and len(top.intersection(row.cell(column) for row in rows[1:])) >= 2:
            return [
                row._replace(cells=[row.cell(column), *row.cells[:column], *row.cells[column + 1 :]]) for row in rows
            ]
    return rows


def _first_header(rows: list[Row], labels: Set[str]) -> MatrixHeader | None:
    for index, (row, below) in enumerate(pairwise(rows[:HEADER_WITHIN])):
        header = matrix_header(row, below, labels)
        if header and _has_names_at_its_side(header, rows[index + 1 :], labels):
            return header
        if len(row.filled()) > 2 and all(is_figure(row.cell(column)) for column in row.filled()):
            return None  # bare numbers, of which a later row might pass for a header
    return None


def _has_names_at_its_side(header: MatrixHeader, below: list[Row], labels: Set[str]) -> bool:
    """Labels are the same on both sides. Numbers must be so throughout, as times could pass for numbered jobs."""
    texts = [text for text in header.row.texts()[header.label_column + 1 :] if text and not _sums(text)]
    top = {bare_label(text, labels) for text in texts}
    side = {bare_label(row.text(header.label_column), labels) for row in below}
    if not all(is_figure(text) or is_crossed_out(text) for text in texts):
        return bool(top & side & labels) or len(top & labels) >= 2
    return len(top) == len(texts) and len(top & side) >= max(min(2, len(top)), min(len(top), len(side)))


def _end(rows: list[Row], start: int, header: MatrixHeader) -> int:
    """Where the captions of the next matrix begin, or the remarks under this one."""
    names = set(header.row.cells[header.label_column + 1 :])
    end = len(rows)
    seen: set[Cell] = set()
    for index in range(start + 1, len(rows)):
        row = rows[index]
        label = row.cell(header.label_column)
        is_a_new_side = label in seen or label not in names
        if len(row.cells) == len(header.row.cells) and set(row.cells[header.label_column + 1 :]) == names:
            is_apart = row.number > rows[index - 1].number + 1 or len(rows[index - 1].filled()) == 1
            if is_a_new_side and (seen >= names or is_apart or not all(map(is_figure, names))):
                end = index
                break
        seen.add(label)
    while end > start + 1 and len(rows[end - 1].filled()) == 1 and rows[end - 1].cells[-1] not in names:
        end -= 1
    return end


def _matrix(sheet: Sheet, above: list[Row], header: MatrixHeader, rows: list[Row], labels: Set[str]) -> ChangeoverTable:
    label, top = header.label_column, header.row
    corner = " ".join(filter(None, top.texts()[: label + 1]))
    beside = " ".join(dict.fromkeys(text for row in rows for text in row.texts()[:label] if text))
    first = rows[0].text(label) if rows else ""
    if not beside and bare_label(first, labels) != label_key(first):
        beside = words_of(first)[0]  # of a label such as "to red"
    titles = [row.text(column) for row in reversed(above) for column in row.filled()]
    captions = [text for text in (corner, *titles, sheet.caption, sheet.title) if text]
    is_turned = rows_are_successors(corner, beside, titles)
    names = top.texts()
    columns = [column for column in range(label + 1, len(names)) if names[column] and not _sums(names[column])]
    entries = []
    for row in rows_below(Sheet(sheet.title, rows, file=sheet.file, row_word=sheet.row_word), top):
        name = row.text(label)
        for column in () if _sums(name) else columns:
            if not is_crossed_out(row.cell(column)):
                before, after = (names[column], name) if is_turned else (name, names[column])
                entries.append(Entry(ANY, before, after, row, column))
    unit_header = next((text for text in captions if parse_header(text).measure.time), "" if is_turned else corner)
    direction = "from the column's to the row's" if is_turned else "from the row's to the column's"
    return ChangeoverTable(sheet, top, entries, captions, unit_header, costs_in(captions, rows), [direction])


def costs_in(captions: list[str], rows: list[Row]) -> str | None:
    """What shows a matrix to hold money. The nearest caption that speaks of either time or money decides."""
    for text in captions:
        if money_word(text):
            return text
        if parse_header(text).measure.time or {"time", "times"}.intersection(words_of(text)):
            return None
    signs = (sign for row in rows[:2] for text in row.texts()[1:] for sign in re.findall("[$€£¥]", text))
    return next(signs, None)


def _sums(name: str) -> bool:
    return is_among(name, "totals") or is_among(name, "summaries")
