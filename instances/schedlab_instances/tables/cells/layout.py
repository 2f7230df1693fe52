"""A file of bare numbers, read by a stated layout such as "n; p d w"."""

import re
from typing import NamedTuple

from schedlab_instances.model.errors import InputError, suggest
from schedlab_instances.tables.vocabulary import COLUMNS, plain_header

SKIP, MATRIX = "_", "matrix"
_COUNTS = ("n", "m")
_SYMBOLS = {
    **{plain_header(text): name for name, column in COLUMNS.items() for text in (*column.translated, *column.usual)},
    **{"f": "family", "s": "setup", "a": "earliness_weight", "b": "weight"},
}


class Field(NamedTuple):
    name: str  # a column's name, "n", "m", SKIP or MATRIX
    repeat: str = ""  # "within" a job's row, as in p*m, or "outside" it, a line for each machine, as in m*p


class Section(NamedTuple):
    fields: tuple[Field, ...]
    text: str
    is_count: bool  # its fields stand once, and not once for each job


def parse_layout(layout: str) -> list[Section]:
    """Sections are separated by semicolons. The fields of one section stand in a row for each job."""
    texts = [text.strip() for text in layout.split(";") if text.strip()]
    parts = [tuple(map(_field, re.split(r"[\s,]+", text))) for text in texts]
    last_count = max((at for at, fields in enumerate(parts) if any(f.name in _COUNTS for f in fields)), default=-1)
    sections = []
    for index, (fields, text) in enumerate(zip(parts, texts, strict=True)):
        if index <= last_count and any(field.name not in (*_COUNTS, SKIP) for field in fields):
            raise InputError(f"in the layout, n and m must come first and apart, as in 'n; p d w', not '{layout}'")
        if len(fields) == 1 and fields[0].name == "setup":
            fields = (fields[0]._replace(name=MATRIX),)
        sections.append(Section(fields, text, index <= last_count))
    _check(layout, [field for section in sections for field in section.fields])
    return sections


def _field(text: str) -> Field:
    repeat = "outside" if text.startswith("m*") else "within" if text.endswith("*m") else ""
    symbol = text.removeprefix("m*").removesuffix("*m")
    if symbol in (*_COUNTS, SKIP, *COLUMNS):
        return Field(symbol, repeat)
    if plain_header(symbol) not in _SYMBOLS:
        raise InputError(f"unknown field '{text}' in the layout; {suggest(symbol, [*COLUMNS, *'nmpdwrfs_'])}")
    return Field(_SYMBOLS[plain_header(symbol)], repeat)


def _check(layout: str, fields: list[Field]) -> None:
    names = [field.name for field in fields if field.name != SKIP]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"the layout '{layout}' gives {repeated[0]} twice")
    if set(names) <= {*_COUNTS, MATRIX}:
        raise InputError(f"the layout '{layout}' has no field of a job, such as p or d")
    for field in fields:
        if field.repeat and ("m" not in names or field.name not in ("processing", MATRIX)):
            raise InputError(f"in the layout '{layout}', only p and s can stand m times, and m must be given first")
