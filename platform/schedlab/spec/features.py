"""A table that describes instances which schedlab does not read: their names, and a column for each feature."""

from collections.abc import Sequence
from pathlib import Path

from schedlab.messages import counted, warn
from schedlab_instances.files.options import ReadOptions
from schedlab_instances.files.text import read_bytes
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.model.named_instance import Feature
from schedlab_instances.tables.cells.opening import read_sheets
from schedlab_instances.tables.cells.sheet import Row, Sheet

_NAME_HEADERS = ("instance", "instance_name", "name", "file")
_MISSING = ("", "NA", "N/A", "NaN", "nan")


class Features:
    def __init__(self, file: str | None, folder: Path) -> None:
        self._file, self._rows = file, {}
        self._absent: list[str] = []
        if file is not None:
            with located(f"problem, features: {file}"):
                self._rows = _read(read_sheets(read_bytes(folder / file), ReadOptions())[0])

    def of(self, names: Sequence[str]) -> dict[str, Feature]:
        """The row under the first of an instance's names that has one."""
        row = next((self._rows[name] for name in names if name in self._rows), None)
        if row is None and self._file is not None:
            self._absent.append(names[0])
        return dict(row or {})

    def tell_of_absent(self) -> None:
        if self._absent:
            warn(f"{self._file} has no row for {counted(len(self._absent), 'instance')}, such as {self._absent[0]}")


def _read(sheet: Sheet) -> dict[str, dict[str, Feature]]:
    if len(sheet.rows) < 2:
        raise InputError("needs a header, and a row for each instance")
    header, *rows = sheet.rows
    titles = header.texts()
    name_column = next((column for column, title in enumerate(titles) if title.lower() in _NAME_HEADERS), 0)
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
            if table.setdefault(row.text(name_column).removeprefix("./"), features) != features:
                raise InputError(f"a second, different row for '{row.text(name_column)}'")
    return table


def _column(sheet: Sheet, rows: list[Row], column: int) -> list[Feature | None]:
    """Numbers if every cell is one, else text."""
    present = [row for row in rows if row.text(column) not in _MISSING]
    values: dict[int, Feature]
    try:
        numbers = {row.number: sheet.number(row.cell(column)) for row in present}
        are_whole = all(number == int(number) for number in numbers.values())
        values = {line: int(number) if are_whole else float(number) for line, number in numbers.items()}
    except InputError:
        values = {row.number: row.text(column) for row in present}
    return [values.get(row.number) for row in rows]
