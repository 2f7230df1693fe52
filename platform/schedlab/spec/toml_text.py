"""Writing a spec, or a part of one, as TOML that is laid out as people would write it. None leaves a key out."""

import json
import re
from collections.abc import Mapping
from typing import Any

_WIDTH = 120


def toml_document(document: Mapping[str, Any]) -> str:
    tables = {key: value for key, value in document.items() if isinstance(value, dict) or key == "solver"}
    sections = [_entries({key: value for key, value in document.items() if key not in tables})]
    for key, value in tables.items():
        if key == "solver":
            sections += ["[[solver]]\n" + _entries(block) for block in value]
        else:
            sections.append(f"[{key}]\n{_entries(value)}")
    return "\n".join(filter(None, sections))


def toml_value(value: Any) -> str:
    if isinstance(value, dict):
        entries = ", ".join(f"{_key(key)} = {toml_value(item)}" for key, item in value.items() if item is not None)
        return f"{{ {entries} }}" if entries else "{}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(toml_value, value))}]"
    if isinstance(value, str) and '"' in value and "'" not in value and value.isprintable():
        return f"'{value}'"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _entries(table: Mapping[str, Any]) -> str:
    return "".join(_entry(_key(key), value) for key, value in table.items() if value is not None)


def _entry(key: str, value: Any) -> str:
    line = f"{key} = {toml_value(value)}\n"
    if isinstance(value, dict) and value and (len(line) > _WIDTH or key == "space"):
        return "".join(f"{key}.{_key(name)} = {toml_value(item)}\n" for name, item in value.items() if item is not None)
    if isinstance(value, list) and len(line) > _WIDTH:
        return f"{key} = [\n" + "".join(f"    {toml_value(item)},\n" for item in value) + "]\n"
    return line


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else toml_value(key)
