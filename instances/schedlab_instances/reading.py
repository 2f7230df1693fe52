"""From a path to instances: the format and the problem follow from the content."""

from dataclasses import replace
from pathlib import Path

from schedlab_instances.files.format import Match, Source
from schedlab_instances.files.native import read_native
from schedlab_instances.files.options import ReadOptions
from schedlab_instances.files.text import decode, read_bytes
from schedlab_instances.model.errors import InputError, located, suggest
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.problems import TEXT_FORMATS
from schedlab_instances.tables.reading import looks_like_table, read_table

FORMATS = ("json", "table", *TEXT_FORMATS)


def split_member(location: str | Path) -> tuple[Path, str | None]:
    """`wt40.txt#7` is member 7 of wt40.txt, unless a file has that very name."""
    path = Path(location)
    name, mark, member = path.name.rpartition("#")
    return (path.with_name(name), member) if mark and name and not _exists(path) else (path, None)


def read_instance(location: str | Path, options: ReadOptions | None = None) -> NamedInstance:
    members = read_instances(location, options)
    if len(members) > 1:
        example = f"{split_member(location)[0]}#{members[0].name.rpartition('#')[2]}"
        raise InputError(f"{location}: holds {len(members)} instances; choose one, as in {example}")
    return members[0]


def read_instances(location: str | Path, options: ReadOptions | None = None) -> list[NamedInstance]:
    """The instances of a file, or those that `#member` selects: `#3` also takes `#3-h0.2`."""
    path, member = split_member(location)
    with located(path):
        options = options or ReadOptions()
        files = tuple(file.resolve() for file in (path, options.setups) if file)
        members = [replace(named, files=files) for named in _read(path, options)]
        if member is None:
            return members
        keys = [named.name.partition("#")[2] for named in members]
        chosen = [named for named, key in zip(members, keys, strict=True) if member in (key, key.split("-")[0])]
        if not chosen or not member:
            held = f"its members run from {keys[0]} to {keys[-1]}" if keys[0] else "it holds one instance"
            raise InputError(f"has no member '{member}'; {held}")
        return chosen


def instance_name(path: Path) -> str:
    """The file's stem. In a name such as bt_0.2_0.5_0001, what follows the last dot is no extension."""
    return path.stem if path.suffix[1:2].isalpha() else path.name


def _read(path: Path, options: ReadOptions) -> list[NamedInstance]:
    if options.format is not None and options.format not in FORMATS:
        raise InputError(f"unknown format '{options.format}'; {suggest(options.format, FORMATS)}")
    if options.decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark must be '.' or ',', not '{options.decimal}'")
    content, name = read_bytes(path), instance_name(path)
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return [read_table(content, name, options)]
    source = Source(name, decode(content, options.encoding).text, options.decimal)
    form = options.format or _detect(source, options)
    if form == "table":
        return [read_table(content, name, options)]
    if replace(options, format=None, encoding=None, decimal=None) != ReadOptions():
        raise InputError(f"setups, columns, start and unit apply to tables of jobs, not to a {form} file")
    return [read_native(source.text, name)] if form == "json" else TEXT_FORMATS[form].read(source)


def _detect(source: Source, options: ReadOptions) -> str:
    if source.text.lstrip().startswith("{"):
        return "json"
    if looks_like_table(source.text, options):
        return "table"
    matches = {name: form.match(source) for name, form in TEXT_FORMATS.items()}
    best = max(matches, key=matches.__getitem__)
    if matches[best] is Match.NONE:
        if source.text.lstrip()[:1].isdigit():
            raise InputError(f"the format is not recognised; name it (--format): {', '.join(FORMATS)}")
        return "table"  # its reader says which columns it needs
    return best


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:
        return False
