"""Tables of reference values: `instance,value[,bound]`, or OR-Library's own lists."""

import re
from pathlib import Path
from typing import NamedTuple

from schedlab_instances.files.options import ReadOptions
from schedlab_instances.files.text import decode, read_bytes
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.tables.cells.opening import read_sheets
from schedlab_instances.tables.cells.sheet import Sheet
from schedlab_instances.tables.vocabulary import plain_header

_HEADERS = {"instance": ("instance", "name"), "value": ("value", "best", "optimum", "objective"), "bound": ("bound",)}


class Reference(NamedTuple):
    value: float
    bound: float | None = None
    source: str | None = None  # where the value comes from, in a few words


def read_references(path: Path) -> dict[str, Reference]:
    with located(path):
        content = read_bytes(path)
        if path.stem == "schinfo":
            return _read_schinfo(decode(content).text)
        sheet = read_sheets(content, ReadOptions())[0]
        if jobs := re.fullmatch(r"wt(?:opt|best)(\d+)\w?", path.stem):
            return _read_list(sheet, f"wt{jobs[1]}")
        return _read_table(sheet)


def _read_table(sheet: Sheet) -> dict[str, Reference]:
    for header in sheet.rows[:30]:
        plain = [plain_header(text) for text in header.texts()]
        at = {key: plain.index(name) for key, names in _HEADERS.items() for name in names[::-1] if name in plain}
        if at.keys() >= {"instance", "value"}:
            break
    else:
        raise InputError("no header row holds the columns instance and value")
    references: dict[str, Reference] = {}
    for row in sheet.rows[sheet.rows.index(header) + 1 :]:
        with located(sheet.place(row)):
            if len(row.cells) > len(header.cells):
                raise InputError(f"{len(row.cells)} cells under {len(header.cells)} headers")
            bound = row.cell(at["bound"]) if "bound" in at else ""
            entry = Reference(
                float(sheet.number(row.cell(at["value"]))), None if bound == "" else float(sheet.number(bound))
            )
            if references.setdefault(row.text(at["instance"]), entry) != entry:
                raise InputError(f"a second, different value for '{row.text(at['instance'])}'")
    return references


def _read_list(sheet: Sheet, stem: str) -> dict[str, Reference]:
    references = {}
    for member, row in enumerate(sheet.rows, 1):
        with located(sheet.place(row)):
            references[f"{stem}#{member}"] = Reference(float(sheet.number(row.cell(0))))
    return references


def _read_schinfo(text: str) -> dict[str, Reference]:
    """The upper bounds of Biskup and Feldmann; a star marks an optimum."""
    text = re.sub(r"11,10(\s+)16,357", r"11,101\g<1>6,357", text)  # a misplaced digit at n = 20, k = 7
    references, n = {}, 0
    for line in text.split("\n"):
        if size := re.match(r"\s*n\s*=\s*(\d+)", line):
            n = int(size[1])
        elif row := re.fullmatch(r"\s*k\s*=\s*(\d+)((?:\s+\d[\d,]*\*?){4,5})\s*", line):
            for h, cell in zip(("0.2", "0.4", "0.6", "0.8"), row[2].split()[-4:], strict=True):
                value = float(re.sub(r"\D", "", cell))
                references[f"sch{n}#{row[1]}-h{h}"] = Reference(value, value if "*" in cell else None)
    return references
