"""The lines of a benchmark file, split into cells, and a cursor that reads numbers from them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple, cast

from schedlab_instances.files.numbers import Exact, decimal_mark, is_number, parse_number
from schedlab_instances.model.errors import FieldError, InputError


class Line(NamedTuple):
    number: int
    cells: list[str]


def split_lines(text: str) -> list[Line]:
    """The lines that hold something, from the first that starts with a number. A title may precede it."""
    raw = text.split("\n")
    sample = [line.strip() for line in raw[:50] if re.match(r'\s*"?[-+]?\d', line)]
    separator = None
    if any(";" in line for line in sample):
        separator = ";"
    elif any("," in line for line in sample) and not any(re.search(r"\d\s+\d", line) for line in sample[1:]):
        separator = ","
    lines: list[Line] = []
    for number, line in enumerate(raw, 1):
        cells = line.split(separator)
        if separator and re.search(r'[\s"]', line):
            cells = [cell.strip().strip('"') for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells and not cells[0].startswith("#") and (lines or _opens_data(cells)):
            lines.append(Line(number, cells))
    return lines


def _opens_data(cells: list[str]) -> bool:
    return is_number(cells[0]) and (len(cells) == 1 or is_number(cells[1]) or not cells[1])


def count_cells(lines: list[Line]) -> int:
    return sum(len(line.cells) for line in lines)


class Cursor:
    """Reads numbers in order. Every error names the line and what was expected there."""

    def __init__(self, lines: list[Line], mark: str | None = None) -> None:
        self._lines, self._line, self._cell = lines, 0, 0
        self._mark = mark or decimal_mark((cell for line in lines[:20] for cell in line.cells), usual=".")

    def integers(self, count: int, what: str, *, signed: bool = False) -> list[int]:
        """The next `count` whole numbers, over as many lines as they take."""
        return cast(list[int], self._take(count, what, signed, whole=True))

    def integer_row(self, count: int, what: str, *, signed: bool = False) -> list[int]:
        """The next line, which must hold exactly `count` whole numbers."""
        self._expect_row(count, what)
        return self.integers(count, what, signed=signed)

    def real_row(self, count: int, what: str) -> list[float]:
        self._expect_row(count, what)
        return [float(number) for number in self._take(count, what, signed=False, whole=False)]

    def skip_rest_of_line(self) -> None:
        if self._cell:
            self._line, self._cell = self._line + 1, 0

    def finish(self) -> None:
        if self._line < len(self._lines):
            line = self._lines[self._line]
            raise InputError(f"line {line.number}: '{line.cells[self._cell][:40]}' follows the end of the instance")

    def _expect_row(self, count: int, what: str) -> None:
        if self._line < len(self._lines) and len((line := self._lines[self._line]).cells) != count:
            raise InputError(f"line {line.number}: {len(line.cells)} values, but {count} are needed for {what}")

    def _take(self, count: int, what: str, signed: bool, whole: bool) -> list[Exact]:
        numbers: list[Exact] = []
        while len(numbers) < count:
            if self._line == len(self._lines):
                last = self._lines[-1].number if self._lines else 1
                raise InputError(f"line {last}: the file ends after {len(numbers)} of {count} values for {what}")
            line = self._lines[self._line]
            cells = line.cells[self._cell : self._cell + count - len(numbers)]
            plain = (digits := "".join(cells)).isascii() and digits.isdigit() and all(cells)
            try:
                if plain and max(map(len, cells)) < 13:
                    numbers.extend(map(int, cells))
                else:
                    numbers.extend(self._parse(cell, signed, whole) for cell in cells)
            except InputError as error:
                raise InputError(f"line {line.number}: in {what}, {error}") from None
            self._cell += len(cells)
            if self._cell == len(line.cells):
                self.skip_rest_of_line()
        return numbers

    def _parse(self, cell: str, signed: bool, whole: bool) -> Exact:
        number = parse_number(cell, self._mark)
        if whole and not isinstance(number, int):
            raise InputError(f"{cell} is not a whole number")
        if number < 0 and not signed:
            raise InputError(f"{cell} is negative")
        return number


@contextmanager
def one_job_per_line(lines: list[Line]) -> Iterator[None]:
    """Add the line to the error about a job, where `lines[j]` describes job j."""
    try:
        yield
    except FieldError as error:
        raise InputError(f"line {lines[error.job].number}: {error}") from None


def join_rows(rows: list[list[int]] | list[list[float]], separator: str = " ") -> str:
    return "".join(separator.join(str(value).removesuffix(".0") for value in row) + "\n" for row in rows)
