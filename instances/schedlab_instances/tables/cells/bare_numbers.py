"""Bare numbers as the sheets that they would be with headers."""

from contextlib import suppress
from itertools import product

from schedlab_instances.files.lines import Line, count_cells, split_lines
from schedlab_instances.files.numbers import is_number
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.model.limits import MAX_JOBS, check_size
from schedlab_instances.tables.cells.delimited import read_delimited
from schedlab_instances.tables.cells.layout import MATRIX, SKIP, Field, Section, parse_layout
from schedlab_instances.tables.cells.sheet import Cell, Row, Sheet

# Rows and columns beyond one for each job: none; a first row for the start; that row and its column.
_MATRIX_MARGINS = ((0, 0), (1, 0), (1, 1))
_USUAL_FIELDS = ("p d w", "p d", "id p d w", "p d w r", "id p d w r", "p; d; w", "p; d", "p; d; w; r")
_USUAL_LAYOUTS = [
    "; ".join(filter(None, sections))
    for sections in product(("n", "", "n _", "n _ _"), _USUAL_FIELDS, ("", "s", "s0; s"))
] + ["n m; p*m d", "n m; p*m; d", "n m; p*m", "n m; p*m; s*m"]
_MOST_SUGGESTIONS = 4
_MOST_TRIED = 50_000  # numbers; trying every layout on more would keep the user waiting


def read_bare_numbers(text: str, layout: str, decimal: str | None = None) -> list[Sheet]:
    sections = parse_layout(layout)
    if len(sections) == 1 and Field("job") in sections[0].fields:  # the jobs may have names
        lines = [Line(row.number, row.texts()) for row in read_delimited(text).rows]
    else:
        lines = split_lines(text)
    return _Reader(lines, sections, decimal).sheets(f'read by the layout "{layout}"')


def fitting_layouts(lines: list[Line]) -> list[str]:
    """The usual layouts that fit the count of numbers, and whose rows are the file's lines."""
    widths = {len(line.cells) for line in lines}
    fitting: list[str] = []
    for layout in _USUAL_LAYOUTS if count_cells(lines) <= _MOST_TRIED else ():
        sections = parse_layout(layout)
        rows = [s.fields for s in sections if len(s.fields) > 1 and not s.is_count and not s.fields[0].repeat]
        with suppress(InputError):
            if all(len(row) in widths for row in rows) and _Reader(lines, sections, None).sheets(""):
                fitting.append(layout)
    return fitting[:_MOST_SUGGESTIONS]


def layout_advice(lines: list[Line]) -> str:
    fitting = [f'--layout "{layout}"' for layout in fitting_layouts(lines)]
    if not fitting:
        return 'if it holds bare numbers, state their order, as in --layout "n; p d w", or add a header row'
    return (
        f"state the order of its {count_cells(lines):,} numbers, or add a header row. These layouts fit their count, "
        f"with p (processing), d (due), w (weight) and r (release) in the file's own order: {', '.join(fitting)}"
    )


class _Reader:
    def __init__(self, lines: list[Line], sections: list[Section], decimal: str | None) -> None:
        self._lines = [line for line in lines if any(map(is_number, line.cells))]  # without captions
        self._cells = [(line, cell) for line in self._lines for cell in line.cells]
        self._sections, self._decimal, self._at = sections, decimal, 0
        self._counts = {"m": 1}
        self._columns: dict[str, list[Cell]] = {}
        self._numbers: list[int] = []  # of the line in which each job's first value stands
        self._matrices: list[Sheet] = []

    def sheets(self, note: str) -> list[Sheet]:
        for index, section in enumerate(self._sections):
            if section.is_count:
                self._read_counts(section)
                continue
            self._counts["n"] = self._counts.get("n") or self._jobs_that_fit(self._sections[index:])
            self._expect_a_new_line(section)
            if section.fields[0].name == MATRIX:
                self._read_matrices(section, self._sections[index + 1 :])
            else:
                self._read_jobs(section)
        if self._at < len(self._cells):
            line, cell = self._cells[self._at]
            raise InputError(f"line {line.number}: '{cell[:40]}' follows the end of the layout")
        rows = [Row(number, list(cells)) for number, *cells in zip(self._numbers, *self._columns.values(), strict=True)]
        if len(set(self._numbers)) < len(rows):  # the jobs share their lines, so messages count them instead
            rows = [row._replace(number=job) for job, row in enumerate(rows, 1)]
        word = "line" if len(set(self._numbers)) == len(rows) else "job"
        jobs = Sheet(None, [Row(0, list(self._columns)), *rows], given_mark=self._decimal, notes=(note,), row_word=word)
        return [jobs, *self._matrices]

    def _take(self, count: int, what: str) -> list[tuple[Line, str]]:
        taken = self._cells[self._at : self._at + count]
        if len(taken) < count:
            last = self._lines[-1].number if self._lines else 1
            raise InputError(f"line {last}: the file ends after {len(taken)} of {count} values for '{what}'")
        self._at += count
        return taken

    def _expect_a_new_line(self, section: Section) -> None:
        is_within = 0 < self._at < len(self._cells) and self._cells[self._at][0] is self._cells[self._at - 1][0]
        if is_within and len(self._lines) > 1:
            raise InputError(f"line {self._cells[self._at][0].number}: '{section.text}' would begin within this line")

    def _read_counts(self, section: Section) -> None:
        for field, (line, cell) in zip(section.fields, self._take(len(section.fields), section.text), strict=True):
            if field.name != SKIP:
                with located(f"line {line.number}"):
                    if not (cell.isascii() and cell.isdigit() and len(cell) < 13):
                        raise InputError(f"{field.name} must be a whole number, not '{cell[:40]}'")
                    self._counts[field.name] = int(cell)
                    check_size(self._counts.get("n", 1), self._counts["m"], full_setups=False)

    def _width(self, section: Section) -> int:
        return sum(self._counts["m"] if field.repeat else 1 for field in section.fields)

    def _jobs_that_fit(self, sections: list[Section]) -> int:
        left = len(self._cells) - self._at
        matrices = sum(self._width(section) for section in sections if section.fields[0].name == MATRIX)
        per_job = sum(map(self._width, sections)) - matrices
        for (rows, columns), n in product(_MATRIX_MARGINS, range(1, min(left, MAX_JOBS) + 1)):
            if per_job * n + matrices * (n + rows) * (n + columns) == left:
                return n
        raise InputError(f"its {left:,} numbers fit the layout for no number of jobs up to {MAX_JOBS:,}")

    def _read_jobs(self, section: Section) -> None:
        n, width = self._counts["n"], self._width(section)
        taken = self._take(n * width, section.text)
        is_by_machine = section.fields[0].repeat == "outside" and len(section.fields) == 1
        for line, _ in taken if len(section.fields) > 1 else ():
            # A line may hold one row, one number, or the whole section.
            if len(line.cells) not in (1, width) and len(line.cells) < len(taken):
                raise InputError(f"line {line.number}: {len(line.cells)} values, but '{section.text}' needs {width}")
        headers = [header for field in section.fields for header in self._headers(field)]
        for position, header in enumerate(headers):
            own = taken[position * n : (position + 1) * n] if is_by_machine else taken[position::width]
            self._numbers = self._numbers or [line.number for line, _ in own]
            if header != SKIP:
                self._columns[header] = [cell for _, cell in own]

    def _headers(self, field: Field) -> list[str]:
        return [f"M{machine + 1}" for machine in range(self._counts["m"])] if field.repeat else [field.name]

    def _read_matrices(self, section: Section, later: list[Section]) -> None:
        n, count = self._counts["n"], self._width(section)
        left = len(self._cells) - self._at - n * sum(map(self._width, later))
        sides: list[list[Cell]] = [self._columns.get("job") or [str(job + 1) for job in range(n)]]
        if "family" in self._columns:
            sides.insert(0, _numbered_families(self._columns["family"], left // count))
        for (rows, columns), names in product(_MATRIX_MARGINS, sides):
            if count * (len(names) + rows) * (len(names) + columns) == left:
                break
        else:
            raise InputError(
                f"{max(left, 0):,} numbers are left for '{section.text}', but {count * n * n:,} are needed"
            )
        for machine in range(count):
            matrix = [Row(0, ["from / to", *["start"] * columns, *names])]
            for name in [*["start"] * rows, *names]:
                taken = self._take(len(names) + columns, section.text)
                matrix.append(Row(len(matrix), [name, *(cell for _, cell in taken)]))
            caption = f"setups M{machine + 1}" if section.fields[0].repeat else "setups"
            self._matrices.append(Sheet(None, matrix, given_mark=self._decimal, caption=caption, row_word="matrix row"))


def _numbered_families(families: list[Cell], numbers: int) -> list[Cell]:
    """The families along a matrix of so many numbers. They count from 0 if one is 0, and else from 1."""
    size = int(max(numbers, 0) ** 0.5)
    first = 0 if "0" in families else 1
    named = {str(first + step) for step in range(size)}
    is_whole = size * size == numbers and set(families) <= named and ("0" in families or str(size) in families)
    return sorted(named if is_whole else set(families), key=lambda name: (len(str(name)), str(name)))
