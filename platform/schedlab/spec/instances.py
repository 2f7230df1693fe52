"""A spec's `instances`: patterns, files with reading options, and generated designs."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from schedlab.messages import say
from schedlab.runs.run import Subject
from schedlab.spec.keys.file_entry import FileEntry
from schedlab.spec.keys.generated_entry import GeneratedEntry
from schedlab.spec.validation import validate
from schedlab_instances.catalogue.locations import locate
from schedlab_instances.generation import generate_design
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.reading import read_instances


def load_instances(entries: list[Any], folder: Path, may_be_foreign: bool = False) -> list[Subject]:
    """`may_be_foreign` says that the spec's solvers could be for a problem that is none of ours."""
    subjects: dict[str, Subject] = {}
    noted = set()
    for number, entry in enumerate(entries, 1):
        with located(f"instances {number}"):
            for named in _expand(entry, folder, may_be_foreign):
                subject = Subject.of(named)
                if subjects.setdefault(named.name, subject).content_hash != subject.content_hash:
                    raise InputError(f"two different instances are called '{named.name}'; rename one file")
                if named.notes and named.notes not in noted:
                    noted.add(named.notes)
                    say(f"{named.name}: {'; '.join(named.notes)}")
    return list(subjects.values())


def _expand(entry: Any, folder: Path, may_be_foreign: bool) -> Iterator[NamedInstance]:
    if isinstance(entry, dict) and "file" not in entry and entry.keys() & {"generate", "n"}:
        design = validate(GeneratedEntry, entry)
        yield from generate_design(design.generate, design.n, design.seeds, design.model_extra or {})
        return
    if isinstance(entry, dict) and "text" in entry:
        raise InputError("a plain string is an instance only in a spec with a [problem] table")
    keys = validate(FileEntry, {"file": entry} if isinstance(entry, str) else entry)
    options = keys.options(folder)
    for path in locate(keys.file, folder):
        try:
            yield from read_instances(path, options)
        except InputError as error:
            if may_be_foreign:
                raise InputError(f"{error}. For a problem that schedlab does not read, add a [problem] table") from None
            raise
