"""Text whose cells are separated by commas, semicolons, tabs or bars, or lined up with white space."""

import csv
import io
import re
from collections import Counter

from schedlab_instances.model.errors import InputError
from schedlab_instances.tables.cells.sheet import Row, Sheet, tidy

_DELIMITERS = ";\t|,"
_PADDING = " \t\n\u200b\ufeff"
_LAST_ROW = "end"
_SAMPLED_LINES = 60
_RULE = re.compile(r"[-=+:|_ ]*[-=_]{3}[-=+:|_ ]*")  # as under the header of a Markdown table


def read_delimited(text: str, decimal: str | None = None) -> Sheet:
    # An open quote would swallow all later rows in silence. It swallows this last one too.
    sheet = split_csv(f"{text}\n{_LAST_ROW}", decimal)
    last = sheet.rows.pop()
    if last.cells != [_LAST_ROW]:
        opened = last.number - last.text(len(last.cells) - 1).count("\n")
        raise InputError(f'line {opened}: a quote (") is never closed')
    return sheet


def split_csv(text: str, decimal: str | None = None) -> Sheet:
    if declared := re.match(r'"?sep=(.)"?[,;]*\n', text):
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        delimiter = _delimiter(text)
    if delimiter in " \t" and (gap := _lining_up(text, delimiter)):
        delimiter, text = "\t", "\n".join(re.sub(gap, "\t", line.strip()) for line in text.split("\n"))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = tidy(
            Row(reader.line_num, [cell.replace("\u00a0", " ").strip(_PADDING) for cell in cells]) for cells in reader
        )
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None
    return Sheet(None, [row for row in rows if not _is_rule(row)], "," if delimiter == ";" else ".", decimal)


def _sample(text: str) -> list[str]:
    """The first lines, with whatever stands in quotes reduced to one letter."""
    lines = re.sub(r'"[^"]*"', "q", text[:200_000]).split("\n")
    return [line for line in lines[:_SAMPLED_LINES] if line.strip() and line != _LAST_ROW]


def _delimiter(text: str) -> str:
    """The one that splits most lines into the same number of cells."""
    lines = _sample(text)

    def agreement(delimiter: str) -> int:
        widths = Counter(line.count(delimiter) for line in lines)
        return max((count for width, count in widths.items() if width), default=0)

    def share(delimiter: str) -> int:
        return sum(delimiter in line for line in lines)

    # Decimal commas can agree better than tabs in runs do, but the header has no such comma.
    best = max(_DELIMITERS, key=lambda delimiter: (share(delimiter) == len(lines), agreement(delimiter)))
    in_titles_only = 2 * share(best) < sum(bool(re.search(r"\d +\d", line)) for line in lines)
    return best if agreement(best) and not in_titles_only else " "


def _lining_up(text: str, delimiter: str) -> str | None:
    """The pattern of the gaps between cells, if runs of white space line up a table that has no blank cell."""
    gap = r"[ ]*\t[ \t]*" if delimiter == "\t" else r" {2,}"
    lines = [line for line in _sample(text) if re.search(gap, line.strip()) and not _RULE.fullmatch(line)]
    widths = {len(re.split(gap, line.strip())) for line in lines}
    if len(lines) < 2 or len(widths) > 1:
        return None
    if delimiter == " ":  # two spaces are needed only where a header has several words
        return gap if len({len(line.split()) for line in lines}) > 1 else None
    filled = {tuple(bool(cell.strip()) for cell in line.rstrip().split("\t")) for line in lines}
    return gap if len(filled) > 1 else None


def _is_rule(row: Row) -> bool:
    return all(_RULE.fullmatch(row.text(column)) for column in row.filled())
