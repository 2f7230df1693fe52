"""How a table of changeovers is known by its header: a list of from, to and time, or a matrix."""

import re
from collections.abc import Mapping, Set
from typing import NamedTuple

from schedlab_instances.tables.cells.sheet import Row, is_figure
from schedlab_instances.tables.headers.header import Header, parse_header
from schedlab_instances.tables.vocabulary import COLUMNS, folded, is_among, plain_header, words, words_of

LIST_COLUMNS = ("from", "to", "time", "on")  # as --column names them
_LONGEST_LIST_HEADER = 30  # cells


class MatrixHeader(NamedTuple):
    row: Row
    label_column: int  # of the predecessors' names; the successors' names stand to its right


def label_key(text: str) -> str:
    """Labels that differ only in case, accents or spacing have one key."""
    return re.sub(r"[\s_]+|\.$|(?<=[^\W\d])-|(?<=\w)-(?=[^\W\d])", "", folded(text))


def list_columns(row: Row, mapping: Mapping[str, str]) -> dict[str, int] | None:
    """The columns from, to, and if they are there time, cost and on, if the row is the header of a list."""
    if len(row.cells) > _LONGEST_LIST_HEADER:
        return None
    headers = [parse_header(text) for text in row.texts()]
    given = {plain_header(text): name for name, text in mapping.items() if name in LIST_COLUMNS and text}
    columns = {given[header.plain]: column for column, header in enumerate(headers) if header.plain in given}
    for column, header in enumerate(headers):
        if column not in columns.values() and (name := _list_meaning(header)):
            columns.setdefault(name, column)
    if not {"from", "to"} <= columns.keys():
        return None
    return columns if "time" in columns or "cost" in columns else None


def matrix_header(row: Row, below: Row, labels: Set[str]) -> MatrixHeader | None:
    """`labels` are the keys of the jobs' names and families."""
    filled = below.filled()
    label = filled[0]
    if len(filled) > 1 and direction_of(below.text(label)) and bare_label(below.text(label), labels) not in labels:
        label = filled[1]  # "From", written beside the names
    if label and label_key(row.text(label)) in labels and is_figure(below.cell(label)):
        label -= 1  # an unnamed initial row
    names_one = any(bare_label(text, labels) in labels for text in row.texts()[label + 1 :])
    return MatrixHeader(row, label) if names_one else None


def heads_a_square(rows: list[Row], index: int) -> bool:
    """Whether all that the row holds beside its corner comes again as the first cells of the rows below."""
    top = rows[index].cells[1:]
    side = {row.cell(row.filled()[0]) for row in rows[index + 1 : index + 3 + len(top)]}
    return len(top) > 1 and side.issuperset(cell for cell in top if cell != "")


def bare_label(text: str, labels: Set[str]) -> str:
    """The key of a label, without a "to" or "Job" that stands before it."""
    key = label_key(text)
    parts = re.fullmatch(r"([^\W\d]+)[\W_]*(\d+)|([^\W\d]+)[\s_:]+(.+)", text)
    if key in labels or parts is None:
        return key
    prefix, rest = parts[1] or parts[3], label_key(parts[2] or parts[4])
    is_a_caption = direction_of(prefix) or folded(prefix) in (*COLUMNS["job"].usual, *COLUMNS["family"].usual, "f")
    return rest if is_a_caption and rest in labels else key


def direction_of(text: str) -> str | None:
    """ "from" or "to", if the text is such a caption, as "From product" is."""
    name = [word for word in words_of(text) if word != "/"]
    for side in ("from", "to"):
        listed = words(side, "changeovers") - (set() if len(name) > 1 and name[0] == "a" else {"a"})
        if 0 < len(name) <= 4 and (name[0] in listed or name[-1] in listed - {"a", "de"}):
            return side
    return None


def names_changeovers(text: str) -> bool:
    return any(word in plain_header(text) for word in words("titles", "changeovers"))


def money_word(text: str) -> str | None:
    """The word by which a caption speaks of costs, unless it speaks of time too."""
    found = words_of(text)
    if parse_header(text).measure.time or {"time", "times"}.intersection(found):
        return None
    return next((word for word in found if word in words("money") | words("costs", "changeovers")), None)


def is_a_time_header(text: str) -> bool:
    header = parse_header(text)
    return bool(header.measure.time) or not words("time", "changeovers").isdisjoint(header.name[-1:])


def _list_meaning(header: Header) -> str | None:
    if not header.text or is_figure(header.text):
        return None
    if money_word(header.text):
        return "cost"
    if is_a_time_header(header.text):
        return "time"
    if side := direction_of(header.text) or _joined_direction(header.plain):
        return side
    if header.plain in ("i", "j", "a"):
        return "from" if header.plain == "i" else "to"
    if is_among(header.stem, "time", "changeovers") or names_changeovers(header.text):
        return "time"
    return "on" if header.name and header.name[0] in words("machines") | {"resource"} else None


def _joined_direction(plain: str) -> str | None:
    """In headers without spaces, such as FROMSKU and tojob."""
    if plain.startswith(("from", "predecessor", "previous")):
        return "from"
    return "to" if re.fullmatch(r"to(job|family|order|product|sku|item)(id)?", plain) else None
