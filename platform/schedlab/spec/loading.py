"""Reading a spec. Everything that can be wrong with it is found here or in planning, before Ray starts."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from schedlab.messages import counted, say, warn
from schedlab.plugins.opaque import InstanceFile, OpaqueInstance
from schedlab.runs.run import Limits, Subject
from schedlab.spec.dicts import as_toml
from schedlab.spec.instances import load_instances
from schedlab.spec.kept_defaults import KeptDefaults
from schedlab.spec.keys.top_level import SpecFile
from schedlab.spec.opaque_instances import load_opaque_instances
from schedlab.spec.solvers import Block, load_blocks
from schedlab.spec.sources import Functions, Sources
from schedlab.spec.validation import validate
from schedlab.store.experiment import Experiment
from schedlab.store.origin import Origin
from schedlab_instances.catalogue.locations import locate
from schedlab_instances.catalogue.reference_tables import Reference, read_references
from schedlab_instances.catalogue.targets import default_target
from schedlab_instances.files.text import decode, read_bytes
from schedlab_instances.model.errors import InputError, located

SpecSource = str | Path | Mapping[str, Any]
_PATH_OF_DICT = Path("experiment")  # so its paths start from the working folder, and that is its default name
_RESERVED_NAMES = ("mlflow.db", "mlartifacts")


@dataclass(frozen=True)
class Spec:
    path: Path
    text: str
    name: str
    keys: SpecFile
    subjects: list[Subject]
    blocks: list[Block]
    defaults: KeptDefaults
    local: bool = True

    @property
    def limits(self) -> Limits:
        return Limits(self.keys.retries, self.keys.timeout, self.keys.memory_limit, self.keys.overrun == "fail")

    def load_instances(self, entries: list[Any]) -> list[Subject]:
        """Further instances, read as the spec's own are."""
        return _subjects(entries, self.keys, self.path.parent, self.local)

    def references(self, subjects: Sequence[Subject]) -> dict[str, Reference]:
        """By instance name: from the spec's tables, or without that key the best values known for public instances."""
        if self.keys.reference is None:
            ours = () if self.keys.problem else subjects
            return {one.named.name: target for one in ours if (target := default_target(one.named))}
        tables: dict[str, Reference] = {}
        with located(f"{self.path}: reference"):
            for pattern in self.keys.reference:
                for path in locate(pattern, self.path.parent):
                    tables |= {name: entry._replace(source=path.name) for name, entry in read_references(path).items()}
        for named in (subject.named for subject in subjects):
            file = named.instance.value if isinstance(named.instance, OpaqueInstance) else None
            # A table may keep the file's ending.
            if isinstance(file, InstanceFile) and file.path.stem == named.name and file.path.name in tables:
                tables.setdefault(named.name, tables[file.path.name])
        if self.keys.reference and (absent := [s.named.name for s in subjects if s.named.name not in tables]):
            warn(f"no reference for {counted(len(absent), 'instance')}, such as {absent[0]}; the best found stands in")
        return tables


def load_spec(
    spec: SpecSource, *, quick: bool = False, local: bool = True, out: Path | None = None, redo_changed: bool = False
) -> Spec:
    """`local` says that the runs will happen on this machine, so external programs must exist here.

    If the experiment has begun under `out`, its solvers get the defaults that it began with, unless `redo_changed`.
    """
    if not isinstance(spec, str | PathLike | Mapping):
        raise InputError(f"a spec is the path of a TOML file, or a dict; this is a {type(spec).__name__}")
    path = _PATH_OF_DICT if isinstance(spec, Mapping) else Path(spec)
    with located(path):
        text, functions = as_toml(spec) if isinstance(spec, Mapping) else (_text_of(path), {})
    return spec_from_text(text, path, quick=quick, local=local, out=out, redo_changed=redo_changed, functions=functions)


def spec_from_text(
    text: str,
    path: Path,
    *,
    quick: bool = False,
    local: bool = True,
    out: Path | None = None,
    redo_changed: bool = False,
    functions: Functions | None = None,
) -> Spec:
    """`path` is named in messages, gives the default name, and is where relative paths start."""
    with located(path):
        text, document = _parsed(text)
        keys = validate(SpecFile, document)
        name = _checked_name(path.stem if keys.name is None else keys.name)
        if quick:
            keys, name = _quick_form(keys), f"{name}-quick"
        subjects = _subjects(keys.instances, keys, path.parent, local)
        problems = list(dict.fromkeys(subject.named.instance.problem for subject in subjects))
    defaults = KeptDefaults(Origin.load(Experiment(out / name)) if out else Origin(), move_on=redo_changed)
    with located(path):
        sources = Sources(path.parent.resolve(), keys.problem, local, functions or {})
        blocks = load_blocks(keys, problems, sources, defaults)
    defaults.tell()
    return Spec(path, text, name, keys, subjects, blocks, defaults, local)


def _text_of(path: Path) -> str:
    text, notes = decode(read_bytes(path))
    if notes:
        say(f"{path}: {'; '.join(notes)}")
    return text


def _parsed(text: str) -> tuple[str, dict[str, Any]]:
    """The text as it is valid, and its content. Text from a web page may have no-break spaces."""
    try:
        return text, tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        if "\u00a0" in text:
            return _parsed(text.replace("\u00a0", " "))
        raise InputError(f"not valid TOML: {error}") from None


def _subjects(entries: list[Any], keys: SpecFile, folder: Path, local: bool) -> list[Subject]:
    if keys.problem:
        return load_opaque_instances(entries, folder, keys.problem, local)
    may_be_foreign = all(block.command or block.function or ":" in block.name for block in keys.solver)
    return load_instances(entries, folder, may_be_foreign)


def _checked_name(name: str) -> str:
    if not re.fullmatch(r"[^./\\\x00-\x1f][^/\\\x00-\x1f]{0,99}", name) or name in _RESERVED_NAMES:
        raise InputError(f"name: {name!r} cannot name a folder; use up to 100 characters, no slash and no leading dot")
    return name


def _quick_form(keys: SpecFile) -> SpecFile:
    if keys.quick is None:
        raise InputError("has no [quick] table")
    changes = {key: value for key, value in keys.quick if value is not None}
    if keys.quick.time_limit:
        changes["solver"] = [block.model_copy(update={"time_limit": []}) for block in keys.solver]
    return keys.model_copy(update=changes)
