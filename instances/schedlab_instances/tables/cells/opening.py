"""From a file's bytes to its sheets, whatever its kind."""

from dataclasses import replace
from pathlib import Path

from schedlab_instances.files.members import split_member
from schedlab_instances.files.options import ReadOptions
from schedlab_instances.files.text import decode, read_bytes
from schedlab_instances.model.errors import InputError, located, suggest
from schedlab_instances.tables.cells.bare_numbers import read_bare_numbers
from schedlab_instances.tables.cells.delimited import read_delimited
from schedlab_instances.tables.cells.json_objects import holds_objects, read_objects
from schedlab_instances.tables.cells.sheet import Sheet
from schedlab_instances.tables.cells.workbook import read_workbook

_XLSX, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_XLSX, _XLS))


def read_sheets(content: bytes, options: ReadOptions) -> list[Sheet]:
    if content.startswith(_XLS):
        raise InputError("is an old or encrypted Excel workbook; save it as xlsx or CSV")
    if content.startswith(_XLSX):
        if options.layout:
            raise InputError("a layout applies to a text file of bare numbers; give the sheet a header row")
        return read_workbook(content, options.decimal)
    text, notes = decode(content, options.encoding)
    if options.layout:
        return read_bare_numbers(text, options.layout, options.decimal)
    if holds_objects(text):
        return read_objects(text)
    return [replace(read_delimited(text, options.decimal), notes=notes)]


def read_further_file(location: Path, options: ReadOptions) -> list[Sheet]:
    """The sheets of a file that an option names, or the one sheet of `plan.xlsx#Setups`."""
    path, title = split_member(location)
    with located(path):
        sheets = [
            replace(sheet, file=str(path)) for sheet in read_sheets(read_bytes(path), replace(options, layout=None))
        ]
        if title is None:
            return sheets
        chosen = [replace(sheet, is_hidden=False) for sheet in sheets if sheet.title == title]
        if not chosen:
            raise InputError(f"has no sheet '{title}'; {suggest(title, (s.title for s in sheets if s.title))}")
        return chosen
