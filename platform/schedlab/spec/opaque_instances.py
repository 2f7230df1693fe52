"""The instances of a `[problem]`: files and plain strings, each with a name and perhaps with features."""

import os
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple, cast

from schedlab.plugins.digests import digest_of
from schedlab.plugins.opaque import InstanceFile, OpaqueInstance
from schedlab.runs.run import Subject
from schedlab.spec.features import Features
from schedlab.spec.keys.problem import OpaqueEntry, Problem
from schedlab.spec.validation import validate
from schedlab_instances.catalogue.locations import locate
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.named_instance import NamedInstance

# Small files always travel, since a program that has started Ray itself may have joined a cluster.
_LARGEST_SENT, _LARGEST_SENT_LOCALLY = 2**28, 2**20


class _Found(NamedTuple):
    instance: OpaqueInstance
    names: list[str]  # from the shortest to the longest


def load_opaque_instances(entries: list[Any], folder: Path, problem: Problem, local: bool) -> list[Subject]:
    found: list[_Found] = []
    for number, entry in enumerate(entries, 1):
        with located(f"instances {number}"):
            found += _expand(entry, folder, problem, _LARGEST_SENT_LOCALLY if local else _LARGEST_SENT)
    features = Features(problem.features, folder)
    subjects = []
    for name, (instance, names) in _by_name(found).items():
        described = features.of([name, *reversed(names)])
        size = described.pop("n", 0)
        # The platform asks an instance only for what an opaque one has too, unless a run returns a schedule.
        stand_in = cast(Instance, instance.sized(int(size)))
        subjects.append(Subject.of(NamedInstance(name, stand_in, described)))
    features.tell_of_absent()
    return subjects


def _expand(entry: Any, folder: Path, problem: Problem, largest_sent: int) -> Iterator[_Found]:
    keys = validate(OpaqueEntry, {"file": entry} if isinstance(entry, str) else entry)
    if (keys.file is None) == (keys.text is None):
        raise InputError("give either file or text")
    values: list[InstanceFile | str] = [*(keys.text or ())]
    values += [_file(path, largest_sent) for path in _paths(keys.file, folder)] if keys.file is not None else []
    if len(values) > 1 and (keys.name or keys.id is not None):
        raise InputError(f"a name or an id is for one instance, but this entry holds {len(values)}")
    maximise = problem.objective.startswith("max")
    for value in values:
        names = [value] if isinstance(value, str) else _names_of(value.path, folder)
        names += [" ".join([name, *keys.arguments]) for name in names] if keys.arguments else []
        instance = OpaqueInstance(problem.name, maximise, value, tuple(keys.arguments), keys.id)
        yield _Found(instance, [keys.name] if keys.name else names)


def _paths(pattern: str, folder: Path) -> list[Path]:
    try:
        return locate(pattern, folder)
    except InputError as error:
        raise InputError(f"{error}; a plain string is written as {{ text = ... }}") from None


def _file(path: Path, largest_sent: int) -> InstanceFile:
    path = Path(os.path.abspath(path))  # noqa: PTH100 (a link keeps its own name)
    if (digest := digest_of(path)) is None:
        raise InputError(f"{path}: is no file that can be read")
    return InstanceFile(path, digest, travels=path.stat().st_size <= largest_sent)


def _names_of(path: Path, folder: Path) -> list[str]:
    return [path.stem, path.name, f"{path.parent.name}/{path.name}", os.path.relpath(path, folder)]


def _by_name(found: list[_Found]) -> dict[str, _Found]:
    """Each instance gets the shortest of its names that no different instance has."""
    owners = defaultdict(set)
    for one in found:
        for name in one.names:
            owners[name].add(one.instance.content_hash())
    named: dict[str, _Found] = {}
    for one in found:
        name = next((name for name in one.names if len(owners[name]) == 1), one.names[-1])
        if named.setdefault(name, one).instance.content_hash() != one.instance.content_hash():
            raise InputError(f"two different instances are called '{name}'; give one a name")
    return named
