"""One table as text for a terminal, CSV, Markdown or LaTeX. Names from users' files stay text in each."""

import csv
import io
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from html import escape
from typing import Any

from rich.cells import cell_len

_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "]": "{]}", "*": "{*}"},
}


@dataclass(frozen=True)
class Table:
    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[Any]]
    note: str = ""
    exact: bool = False  # keep every digit, as a schedule must

    def cells(self) -> list[list[str]]:
        return [[_shown(value, self.exact) for value in row] for row in self.rows]

    def numeric(self) -> list[bool]:
        return [not any(isinstance(row[at], str | datetime) for row in self.rows) for at in range(len(self.headers))]

    def render(self, form: str) -> str:
        return FORMATS[form](self)

    def html(self) -> str:
        """For a notebook, which brings its own style."""
        sides = ["right" if is_numeric else "left" for is_numeric in self.numeric()]

        def row(tag: str, cells: Sequence[str]) -> str:
            aligned = zip(sides, map(escape, cells), strict=True)
            return "".join(f'<{tag} style="text-align: {side}">{cell}</{tag}>' for side, cell in aligned)

        body = "".join(f"<tr>{row('td', cells)}</tr>" for cells in self.cells())
        note = f"<p><small>{escape(self.note)}</small></p>" if self.note else ""
        return f"<table><thead><tr>{row('th', self.headers)}</tr></thead><tbody>{body}</tbody></table>{note}"


def as_text_cell(value: Any) -> Any:
    """Spreadsheets run a CSV cell that starts like a formula, unless an apostrophe precedes it."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value


def _shown(value: Any, exact: bool) -> str:
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return value.isoformat(" ").removeprefix("0001-01-01 ").removesuffix(":00" if value.tzinfo is None else "")
    if not isinstance(value, float):
        return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", str(value))
    if exact or value == 0:
        return f"{value + 0.0:.12g}"
    if abs(value) >= 1000:
        return f"{value:.0f}"
    if abs(value) >= 1:
        return f"{value:.2f}"
    return f"{value:.3f}" if abs(value) >= 5e-4 else f"{value:.0e}"


def _terminal(table: Table) -> str:
    """A header's words stack, so that many columns fit a window; nothing is ever cut off."""
    words = [header.split(" ", 1) if len(header) > 8 else [header] for header in table.headers]
    depth = max(map(len, words))
    head = list(zip(*([""] * (depth - len(parts)) + parts for parts in words), strict=True))
    body = table.cells()
    widths = [max(map(cell_len, column)) for column in zip(*head, *body, strict=True)]
    numeric = table.numeric()

    def line(cells: Sequence[str]) -> str:
        padded = ((" " * (width - cell_len(cell)), cell) for cell, width in zip(cells, widths, strict=True))
        return "  ".join(
            pad + cell if right else cell + pad for (pad, cell), right in zip(padded, numeric, strict=True)
        ).rstrip()

    lines = [table.title, *map(line, head), line(["-" * width for width in widths]), *map(line, body), table.note]
    return "".join(f"{text}\n" for text in lines if text)


def _csv(table: Table) -> str:
    file = io.StringIO()
    csv.writer(file, lineterminator="\n").writerows(map(as_text_cell, row) for row in [table.headers, *table.rows])
    return file.getvalue()


def _markdown(table: Table) -> str:
    def escaped(text: str) -> str:
        return re.sub(r"([\\|`*\[\]$~]|\b_|_\b)", r"\\\1", text).replace("&", "&amp;").replace("<", "&lt;")

    rule = ["---:" if right else "---" for right in table.numeric()]
    rows = [list(map(escaped, table.headers)), rule, *(list(map(escaped, row)) for row in table.cells())]
    body = "".join(f"| {' | '.join(row)} |\n" for row in rows)
    return f"**{escaped(table.title)}**\n\n{body}" + (f"\n{escaped(table.note)}\n" if table.note else "")


def _latex(table: Table) -> str:
    def escaped(text: str) -> str:
        return "".join(_LATEX.get(character, character) for character in text)

    header, *rows = (" & ".join(map(escaped, row)) + r" \\" for row in [table.headers, *table.cells()])
    columns = "".join("r" if right else "l" for right in table.numeric())
    caption = escaped(" ".join(f"{table.title}. {table.note}".split()))
    opening = [r"\begin{table}", r"\centering", rf"\caption{{{caption}}}", rf"\begin{{tabular}}{{{columns}}}"]
    return "\n".join([*opening, r"\hline", header, r"\hline", *rows, r"\hline", r"\end{tabular}", r"\end{table}", ""])


FORMATS: dict[str, Callable[[Table], str]] = {
    "terminal": _terminal,
    "csv": _csv,
    "markdown": _markdown,
    "latex": _latex,
}
