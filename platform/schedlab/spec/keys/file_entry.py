"""An entry of `instances` that names files, and says how to read them."""

from typing import Any

from schedlab.spec.keys.common import Table


class FileEntry(Table):
    file: str
    format: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    setups: str | None = None
    columns: dict[str, str] = {}
    start: Any = None  # text, or a TOML date
    unit: str | None = None
    date_order: str | None = None
