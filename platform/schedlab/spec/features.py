"""A table that describes instances which schedlab does not read: their names, and a column for each feature."""

import unicodedata
from collections.abc import Sequence
from pathlib import Path

from schedlab.messages import counted, say, warn
from schedlab_instances.files.options import ReadOptions
from schedlab_instances.files.text import read_bytes
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.model.named_instance import Feature
from schedlab_instances.tables.cells.opening import read_sheets
from schedlab_instances.tables.cells.sheet import Row, Sheet

_NAME_HEADERS = ("instance", "instance_name", "name", "file")
_MOST_TITLE_ROWS = 30
_MISSING = ("", "na", "n/a", "nan", "#n/a")


class Features:
    def __init__(self, file: str | None, folder: Path) -> None:
        self._file, self._rows = file, {}
        self._absent: list[str] = []
        if file is not None:
            with located(f"problem, features: {file}"):
                sheet = read_sheets(read_bytes(folder / file), ReadOptions())[0]
                self._rows = _read(sheet)
            if sheet.notes:
                say(f"{file}: {'; '.join(sheet.notes)}")

    def of(self, names: Sequence[str]) -> dict[str, Feature]:
        """The row under the first of an instance's names that has one."""
        row = next((self._rows[name] for name in map(_key, names) if name in self._rows), None)
        if row is None and self._file is not None:
            self._absent.append(names[0])
        return dict(row or {})

    def tell_of_absent(self) -> None:
        if self._absent:
            warn(f"{self._file} has no row for {counted(len(self._absent), 'instance')}, such as {self._absent[0]}")


def _read(sheet: Sheet) -> dict[str, dict[str, Feature]]:
    header_at, name_column = _header(sheet)
    titles, rows = sheet.rows[header_at].texts(), sheet.rows[header_at + 1 :]
    if not rows:
        raise InputError("needs a row for each instance")
    for title in titles:
        if title and titles.count(title) > 1:
            raise InputError(f"two columns are called '{title}'")
    columns = {title: _column(sheet, rows, at) for at, title in enumerate(titles) if title and at != name_column}
    table: dict[str, dict[str, Feature]] = {}
    for index, row in enumerate(rows):
        features = {title: value for title, values in columns.items() if (value := values[index]) is not None}
        with located(sheet.place(row)):
            if len(row.cells) > len(titles):
                raise InputError(f"{len(row.cells)} cells under {len(titles)} headers")
            if not isinstance(size := features.get("n", 0), int) or not 0 <= size < 2**31:
                raise InputError("the column n is the instance's size, and must hold whole numbers")
            if table.setdefault(_key(row.text(name_column)), features) != features:
                raise InputError(f"a second, different row for '{row.text(name_column)}'")
    return table


def _header(sheet: Sheet) -> tuple[int, int]:
    """The row of the headers, which may stand below a title, and the column of the instances' names."""
    for index, row in enumerate(sheet.rows[:_MOST_TITLE_ROWS]):
        titles = [title.lower() for title in row.texts()]
        for name in _NAME_HEADERS:
            if name in titles:
                return index, titles.index(name)
    raise InputError("no header row holds the column instance")


def _key(name: str) -> str:
    """macOS may spell the accents in a file's name otherwise than a table does."""
    return unicodedata.normalize("NFC", name).removeprefix("./")


def _column(sheet: Sheet, rows: list[Row], column: int) -> list[Feature | None]:
    """Numbers if every cell is one, else text."""
    present = [row for row in rows if row.text(column).lower() not in _MISSING]
    values: dict[int, Feature]
    try:
        numbers = {row.number: sheet.number(row.cell(column)) for row in present}
        are_whole = all(number == int(number) for number in numbers.values())
        values = {line: int(number) if are_whole else float(number) for line, number in numbers.items()}
    except InputError:
        values = {row.number: row.text(column) for row in present}
    return [values.get(row.number) for row in rows]
