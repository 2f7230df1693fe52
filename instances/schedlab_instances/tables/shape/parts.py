"""Cutting a sheet into the tables that stand on it, one under another or side by side."""

from collections.abc import Iterator, Set
from dataclasses import replace

from schedlab_instances.tables.cells.sheet import Row, Sheet, is_figure, tidy
from schedlab_instances.tables.headers.meanings import Meanings
from schedlab_instances.tables.shape.changeover_shapes import label_key, list_columns, matrix_header, names_changeovers
from schedlab_instances.tables.shape.headings import HEADER_WITHIN
from schedlab_instances.tables.shape.job_header import job_header, job_headers
from schedlab_instances.tables.shape.turning import turned
from schedlab_instances.tables.vocabulary import plain_header

_LONGEST_CAPTION = 3  # rows


def cut(sheet: Sheet, meanings: Meanings, titles: Set[str]) -> list[Sheet]:
    """`titles` are the words by which problems know their further tables. A table of jobs in columns is turned."""
    parts = turned(sheet, meanings)
    if parts is None:
        parts = [
            part for stacked in _stacked(sheet, meanings, titles) for part in _side_by_side(stacked, meanings, titles)
        ]
    return [part for part in parts if part.rows]


def has_title(text: str, titles: Set[str]) -> bool:
    return any(plain_header(title) in plain_header(text) for title in titles)


def _stacked(sheet: Sheet, meanings: Meanings, titles: Set[str]) -> Iterator[Sheet]:
    """A cut is made only before a table that can be recognised, so no job is ever cut off in silence."""
    rows = sheet.rows
    if rows and rows[0].number == 0:  # the header was made for the rows, from a layout or from JSON keys
        yield sheet
        return
    headers = [index for index, _ in job_headers(rows, meanings)]
    header = headers[0] if headers else None
    if header is None:
        yield sheet
        return
    cuts = [0, _caption_start(rows, header, 0)]
    labels: set[str] = set()
    in_jobs = True
    for index in range(header + 1, len(rows)):
        first = _caption_start(rows, index, header + 1)
        is_apart = first < index or rows[index].number > rows[index - 1].number + 1
        is_jobs = index in headers and not any(map(is_figure, rows[index].cells))
        if is_jobs and not is_apart and _is_a_page_break(rows[header], rows[index : index + 2], labels):
            continue
        caption = _caption(rows[first:index])
        # Under a heading among the jobs, such as "Holiday orders", the rows go on as before.
        goes_on = in_jobs and not names_changeovers(caption) and _pattern(rows[index]) == _pattern(rows[first - 1])
        is_titled = not _is_a_caption(rows[index]) and not goes_on and _announces_a_table(caption, titles)
        if is_jobs or is_titled or (in_jobs and is_apart and _begins_changeovers(rows, index, labels, meanings)):
            cuts.append(first)
            header, in_jobs = index, is_jobs
        elif in_jobs:
            labels.update(label_key(text) for text in rows[index].texts()[:3] if text)
            labels.update(
                label_key(cell) for cell in rows[index].cells if isinstance(cell, str) and not is_figure(cell)
            )
    for first, end in zip(cuts, [*cuts[1:], len(rows)], strict=True):
        lead = [row for row in rows[first : min(end, first + _LONGEST_CAPTION)] if len(row.filled()) == 1]
        yield replace(sheet, rows=rows[first:end], caption=_caption(lead[:1]) if len(cuts) > 2 or cuts[1] else "")


def _is_a_page_break(header: Row, rows: list[Row], labels: Set[str]) -> bool:
    """The same header again, and under it further jobs."""
    first = rows[-1].text(rows[-1].filled()[0])
    return rows[0].cells == header.cells and label_key(first) not in labels


def _caption_start(rows: list[Row], index: int, earliest: int) -> int:
    """Where the lines of text right above a row begin."""
    first = index
    while first > max(earliest, index - _LONGEST_CAPTION) and _is_a_caption(rows[first - 1]):
        first -= 1
    return first


def _is_a_caption(row: Row) -> bool:
    return len(row.filled()) == 1 and not is_figure(row.cells[-1])


def _pattern(row: Row) -> list[bool]:
    return list(map(is_figure, row.cells))


def _caption(rows: list[Row]) -> str:
    return " ".join(row.text(row.filled()[0]) for row in rows)


def _announces_a_table(caption: str, titles: Set[str]) -> bool:
    return names_changeovers(caption) or has_title(caption, titles)


def _begins_changeovers(rows: list[Row], index: int, labels: Set[str], meanings: Meanings) -> bool:
    if list_columns(rows[index], meanings.mapping):
        return True
    header = matrix_header(rows[index], rows[index + 1], labels - {""}) if index + 1 < len(rows) else None
    if header is None:
        return False
    corner = header.row.text(header.label_column)
    side = {label_key(row.text(header.label_column)) for row in rows[index + 1 : index + 1 + len(header.row.cells)]}
    top = {label_key(text) for text in header.row.texts()[header.label_column + 1 :]}
    return not is_figure(corner) and label_key(corner) not in labels - {""} and len(side & top & labels) >= 2


def _side_by_side(sheet: Sheet, meanings: Meanings, titles: Set[str]) -> list[Sheet]:
    """Tables that an empty column keeps apart from the jobs."""
    if job_header(sheet, meanings) is None:
        return [sheet]
    filled = {column for row in sheet.rows for column in row.filled()}
    edges = [column for column in sorted(filled) if column - 1 not in filled]
    strips = [
        _strip(sheet, set(range(left, right))) for left, right in zip(edges, [*edges[1:], max(filled) + 1], strict=True)
    ]
    if len(strips) == 1:
        return [sheet]
    jobs = max(strips, key=lambda strip: max((known for _, known in job_headers(strip.rows, meanings)), default=0))
    labels = {label_key(text) for row in jobs.rows for text in row.texts()} - {""}
    apart = [strip for strip in strips if strip is not jobs and _stands_alone(strip, labels, meanings, titles)]
    taken = {column for strip in apart for row in strip.rows for column in row.filled()}
    captioned = [
        replace(strip, caption=_caption(strip.rows[:1]) if _is_a_caption(strip.rows[0]) else "") for strip in apart
    ]
    return [_strip(sheet, filled - taken), *captioned]


def _stands_alone(strip: Sheet, labels: Set[str], meanings: Meanings, titles: Set[str]) -> bool:
    rows = strip.rows
    is_titled = len(rows) > 2 and _is_a_caption(rows[0]) and len(rows[2].filled()) > 1
    if is_titled and _announces_a_table(_caption(rows[:1]), titles):
        return True
    return any(_begins_changeovers(rows, index, labels, meanings) for index in range(min(len(rows), HEADER_WITHIN)))


def _strip(sheet: Sheet, columns: Set[int]) -> Sheet:
    def kept(row: Row) -> Row:
        return row._replace(cells=[cell if column in columns else "" for column, cell in enumerate(row.cells)])

    return replace(sheet, rows=tidy(map(kept, sheet.rows)))
