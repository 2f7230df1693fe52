"""From a path to instances: the format and the problem follow from the content."""

from dataclasses import replace
from pathlib import Path

from schedlab_instances.detection import FORMATS, TABLE_RULES, detect, read_as
from schedlab_instances.files.format import Source
from schedlab_instances.files.members import instance_name, split_member
from schedlab_instances.files.native import read_native
from schedlab_instances.files.options import ReadOptions
from schedlab_instances.files.text import decode, read_bytes
from schedlab_instances.model.errors import InputError, located, suggest
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.problems import KINDS, PROBLEMS, TEXT_FORMATS
from schedlab_instances.tables.cells.json_objects import holds_objects
from schedlab_instances.tables.cells.opening import is_workbook, read_sheets
from schedlab_instances.tables.reading import read_table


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
        files = tuple(split_member(file)[0].resolve() for file in (path, *options.further_files()))
        return [replace(named, files=files) for named in _read(path, member, options)]


def _read(path: Path, member: str | None, options: ReadOptions) -> list[NamedInstance]:
    if options.format is not None and options.format not in FORMATS:
        raise InputError(f"unknown format '{options.format}'; {suggest(options.format, FORMATS)}")
    if options.decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark must be '.' or ',', not '{options.decimal}'")
    content, name = read_bytes(path), instance_name(path)
    if is_workbook(content):
        return [_read_table(content, name, member, options)]
    source = Source(name, decode(content, options.encoding).text, options.decimal, member)
    form = options.format or detect(source, options)
    if form == "table" or (form == "json" and holds_objects(source.text)):
        return [_read_table(content, name, member, options)]
    if form == "json":
        members = [read_native(source.text, name, KINDS)]
    else:
        members = read_as(TEXT_FORMATS[form], source, is_guessed=options.format is None)
    return [_with_options(named, form, options) for named in _chosen(members, source)]


def _read_table(content: bytes, name: str, member: str | None, options: ReadOptions) -> NamedInstance:
    """A member is a sheet, or one of several tables."""
    options = replace(options, sheet=member or options.sheet)
    name = f"{name}#{options.sheet}" if options.sheet else name
    return read_table(read_sheets(content, options), name, options, TABLE_RULES)


def _chosen(members: list[NamedInstance], source: Source) -> list[NamedInstance]:
    keys = [named.name.partition("#")[2] for named in members]
    chosen = [named for named, key in zip(members, keys, strict=True) if source.selects(key)]
    if not chosen:
        held = f"its members run from {keys[0]} to {keys[-1]}" if keys[0] else "it holds one instance"
        raise InputError(f"has no member '{source.member}'; {held}")
    return chosen


def _with_options(named: NamedInstance, form: str, options: ReadOptions) -> NamedInstance:
    """Most options apply to tables alone, and must not be passed over in silence."""
    problem = named.instance.problem
    if options.problem not in (None, problem):
        raise InputError(f"this {form} file holds the {problem} problem, not {options.problem}")
    apply = PROBLEMS[problem].with_options
    given = [*options.given_for_tables(), *(() if apply else options.of_problems)]
    if given:
        raise InputError(f"{', '.join(given)}: such options apply to tables of jobs, not to a {form} file")
    return apply(named, options.of_problems) if apply and options.of_problems else named
