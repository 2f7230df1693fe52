"""A scenario's instances, from a folder, a list or both, as entries of a spec."""

import os
from pathlib import Path
from typing import Any

from schedlab.irace.lines import content_lines, words
from schedlab.irace.scenario import Scenario
from schedlab.messages import counted, warn
from schedlab.plugins.digests import digest_of
from schedlab_instances.model.errors import located

Entry = dict[str, Any]
_USUAL_FOLDER = "Instances"  # where irace looked by default before version 4


def training_instances(scenario: Scenario, base: Path) -> list[Entry]:
    """Paths in the entries start at `base`."""
    has_usual = not scenario.mentions("trainInstancesDir") and (scenario.folder / _USUAL_FOLDER).is_dir()
    folder = scenario.path("trainInstancesDir", _USUAL_FOLDER if has_usual else "")
    lines = _listed(scenario, "instances", "trainInstancesFile")
    if scenario.has("instances") or (has_usual and lines and folder and not (folder / lines[0][0]).exists()):
        folder = None
    entries = _entries(folder, lines, base)
    if not entries:
        name = "trainInstancesDir" if lines is None else "trainInstancesFile"
        raise scenario.error(name, "gives no instance; set trainInstancesDir, trainInstancesFile or both")
    return entries


def test_instances(scenario: Scenario, base: Path) -> list[Entry]:
    folder = None if scenario.has("testInstances") else scenario.path("testInstancesDir")
    lines = _listed(scenario, "testInstances", "testInstancesFile")
    entries = _entries(folder, lines, base)
    if not entries and (folder or lines is not None):
        raise scenario.error("testInstancesDir" if lines is None else "testInstancesFile", "gives no instance")
    return entries


def unlike(entries: list[Entry], others: list[Entry], base: Path) -> list[Entry]:
    """Those entries that are no copy of one of the others. A copy has the same name, content and arguments."""

    def identity(entry: Entry) -> str:
        file = base / entry["file"] if "file" in entry else None
        return repr([(file.name, digest_of(file)) if file else entry["text"], entry.get("arguments")])

    known = set(map(identity, others)) if entries else set()
    return [entry for entry in entries if identity(entry) not in known]


def path_from(base: Path, path: Path) -> str:
    """Relative where the path lies in or beside `base`, so that a project can move as a whole."""
    relative = os.path.relpath(path.parent.resolve() / path.name, base.resolve())
    return str(path.parent.resolve() / path.name) if Path(relative).parts.count("..") > 2 else relative


def _listed(scenario: Scenario, vector: str, file: str) -> list[list[str]] | None:
    """The words of each line of the list, if there is one."""
    if scenario.has(vector):
        lines = [(f"{scenario.file}: {vector}", text) for text in scenario.texts(vector) if text.strip()]
    elif path := scenario.path(file):
        lines = content_lines(path)
    else:
        return None
    listed = []
    for place, line in lines:
        with located(place):
            listed.append(words(line))
    return listed


def _entries(folder: Path | None, lines: list[list[str]] | None, base: Path) -> list[Entry]:
    if lines is None:
        lines = [[name] for name in _files_in(folder)] if folder else []
    entries: dict[str, Entry] = {}
    absent = []
    for first, *arguments in lines:
        path = folder / first if folder else Path(first)
        if (folder or path.is_absolute()) and path.is_file():
            entry: Entry = {"file": path_from(base, path)}
        else:  # the runner gets it as irace would give it
            entry = {"text": str(path.absolute()) if folder else first}
            absent += [path] if folder and not path.exists() else []
        entry |= {"arguments": arguments} if arguments else {}
        entries[repr(entry)] = entry
    if absent:
        warn(f"no file exists for {counted(len(absent), 'listed instance')}, such as {absent[0]}")
    return list(entries.values())


def _files_in(folder: Path) -> list[str]:
    found = []
    for parent, folders, files in os.walk(folder, followlinks=True):
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += [os.path.relpath(Path(parent, name), folder) for name in files if not name.startswith(".")]
    return sorted(found)
