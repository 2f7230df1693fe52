"""JSON with an object for each job, as sheets."""

import re
from fractions import Fraction
from typing import Any

from schedlab_instances.files.json_text import parse_json
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.tables.cells.sheet import Cell, Row, Sheet, text_of, tidy

_OBJECTS = re.compile(r'\[\s*\{|:\s*\{\s*"[^"]*"\s*:\s*\{|^\s*\{\s*"[^"]*"\s*:\s*\{|\}\s*\n\s*\{')


def holds_objects(text: str) -> bool:
    """Whether the text is JSON, but not schedlab's own."""
    is_json = text.lstrip().startswith("{") or re.match(r"\s*\[\s*\{", text) is not None
    if not is_json:
        return False
    is_native = re.search(r'"problem"\s*:', text) and re.search(r'"processing"\s*:\s*\[', text)
    return not is_native and _OBJECTS.search(text) is not None


def read_objects(text: str) -> list[Sheet]:
    if re.search(r"\}\s*\n\s*\{", text):  # JSON Lines
        document: Any = [_line(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    else:
        document = parse_json(text)
    return [sheet for sheet in _sheets(None, document) if sheet.rows]


def _line(number: int, line: str) -> Any:
    with located(f"object {number}"):
        return parse_json(line)


def _sheets(key: str | None, value: Any, depth: int = 0) -> list[Sheet]:
    items = list(value.values()) if isinstance(value, dict) else value
    if items and all(isinstance(item, dict) for item in items) and (isinstance(value, list) or _are_alike(items)):
        return [_sheet(key, _table(items, list(value) if isinstance(value, dict) else None))]
    if isinstance(value, list):
        rows = value if all(isinstance(item, list) for item in value) else [[item] for item in value]
        return [_sheet(key, [Row(number, list(map(_cell, row))) for number, row in enumerate(rows, 1)])]
    if depth > 2:
        raise InputError(f"key '{key}' is nested too deeply to hold jobs")
    nested = {name: item for name, item in value.items() if isinstance(item, dict | list)}
    # A list of machines binds the plan as their count does.
    pairs = [
        (name, len(item) if name in nested else _cell(item))
        for name, item in value.items()
        if name not in nested or name == "machines"
    ]
    settings = _sheet(key, [Row(number, list(pair)) for number, pair in enumerate(pairs, 1)])
    return [settings, *(sheet for name, item in nested.items() for sheet in _sheets(name, item, depth + 1))]


def _are_alike(objects: list[dict[str, Any]]) -> bool:
    """Whether they are the rows of one table, and not the sections of a document."""
    is_flat = not any(isinstance(item, dict) for one in objects for item in one.values())
    return is_flat or (len(objects) > 1 and all(other.keys() == objects[0].keys() for other in objects))


def _table(objects: list[dict[str, Any]], names: list[str] | None) -> list[Row]:
    flat = [_flattened(item) for item in objects]
    keys = list(dict.fromkeys(key for item in flat for key in item))
    rows: list[list[Cell]] = [list(keys), *([item.get(key, "") for key in keys] for item in flat)]
    if names:
        rows = [[name, *row] for name, row in zip(["", *names], rows, strict=True)]
    return [Row(number, row) for number, row in enumerate(rows)]


def _flattened(item: dict[str, Any]) -> dict[str, Cell]:
    """An inner object, or a list of times, gives a column for each of its entries."""
    cells: dict[str, Cell] = {}
    for key, value in item.items():
        if isinstance(value, list) and re.match(r"(?i)p$|proc|duration|time|setup", key):
            value = {str(machine): time for machine, time in enumerate(value, 1)}
        if isinstance(value, dict):
            cells |= {f"{key} {inner}": _cell(entry) for inner, entry in value.items()}
        else:
            cells[key] = _cell(value)
    return cells


def _cell(value: Any) -> Cell:
    if isinstance(value, list):
        return ", ".join(text_of(_cell(item)) if not isinstance(item, list | dict) else "..." for item in value)
    if type(value) in (int, Fraction) and abs(value) < 10**15:
        assert isinstance(value, int | Fraction)
        return value
    return "" if value is None else "..." if isinstance(value, dict) else str(value).strip()


def _sheet(key: str | None, rows: list[Row]) -> Sheet:
    return Sheet(key, tidy(rows), row_word="entry", column_word="key", sheet_word="key")
