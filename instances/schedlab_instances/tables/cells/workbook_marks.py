"""What openpyxl's streaming reader leaves out of a sheet: merged cells, hidden rows, and formulas without a value."""

import re
import zipfile
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree import ElementTree

from schedlab_instances.tables.cells.sheet import UnsavedFormula

_ANY_MARK = re.compile(rb"mergeCell |hidden=|[<:]f[ >]")


class MergedBlock(NamedTuple):
    """Rows count from 1 and columns from 0, as in `Row`. Both ends are included."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass
class Marks:
    merged: list[MergedBlock] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    unsaved: dict[int, dict[int, UnsavedFormula]] = field(default_factory=dict)  # by row and column


class _Formula(NamedTuple):
    row: int
    column: int
    text: str
    value: str | None


def read_marks(archive: zipfile.ZipFile, member: str) -> Marks:
    from openpyxl.utils import range_boundaries

    marks = Marks()
    if not _ANY_MARK.search(archive.read(member)):
        return marks
    formulas: list[_Formula] = []
    row = 0
    for _, element in ElementTree.iterparse(archive.open(member)):
        if element.tag.endswith("}mergeCell"):
            left, top, right, bottom = range_boundaries(element.attrib["ref"])
            marks.merged.append(MergedBlock(top, bottom, left - 1, right - 1))
        elif element.tag.endswith("}row"):
            row = int(element.get("r", row + 1))
            if element.get("hidden") in ("1", "true"):
                marks.hidden_rows.add(row)
            formulas += _formulas(element, row)
            element.clear()
    # XlsxWriter, which pandas uses, stores 0 for every formula and asks the spreadsheet to work them out.
    are_placeholders = all(formula.value == "0" for formula in formulas) and _awaits_calculation(archive)
    for formula in formulas:
        if formula.value is None or are_placeholders:
            marks.unsaved.setdefault(formula.row, {})[formula.column] = UnsavedFormula(f"={formula.text}")
    return marks


def _formulas(row: ElementTree.Element, number: int) -> list[_Formula]:
    from openpyxl.utils import coordinate_to_tuple

    found, column = [], 0
    for cell in row:
        column = coordinate_to_tuple(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
        if (text := cell.findtext("{*}f")) is not None:
            value = cell.findtext("{*}v")
            is_saved = bool(value) or cell.get("t") in ("str", "inlineStr")  # empty text is a value too
            found.append(_Formula(number, column - 1, text, (value or "") if is_saved else None))
    return found


def _awaits_calculation(archive: zipfile.ZipFile) -> bool:
    return "xl/workbook.xml" in archive.namelist() and b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
