"""From a pattern, such as `data/*.txt` or `rubin-gagne:PROB5*`, to files."""

import glob
import os
import re
from collections.abc import Iterable
from fnmatch import fnmatchcase
from pathlib import Path

from schedlab_instances.catalogue.sets import SETS
from schedlab_instances.files.cache import cache_folder
from schedlab_instances.model.errors import InputError, suggest
from schedlab_instances.reading import instance_name, split_member


def set_folder(name: str) -> Path | None:
    """Under SCHEDLAB_DATA if it is there, else in the user's cache."""
    roots = [Path(root).expanduser() for root in [os.environ.get("SCHEDLAB_DATA")] if root]
    return next((root / name for root in [*roots, cache_folder() / "data"] if (root / name).is_dir()), None)


def locate(pattern: str, base: Path = Path()) -> list[Path]:
    """The matching files in natural order, each with the pattern's `#member`."""
    literal, member = split_member(base / Path(pattern).expanduser())
    suffix = "" if member is None else f"#{member}"
    body = pattern.removesuffix(suffix)
    if os.path.exists(literal) and not os.path.isdir(literal):  # noqa: PTH110, PTH112 (these never raise)
        found = [literal]
    elif in_set := re.fullmatch(r"([a-z][\w-]+):(.*)", body):
        found = _in_set(in_set[1], in_set[2] or "*")
    elif os.path.isdir(literal):  # noqa: PTH112
        found = _data_files(literal.iterdir())
    else:
        matches = glob.glob(str(Path(body).expanduser()), root_dir=base, recursive=True)  # noqa: PTH207
        found = _data_files(base / match for match in matches)
    if not found:
        raise InputError(f"'{pattern}' matches no file" if glob.has_magic(body) else f"{pattern}: no such file")
    return [path.with_name(path.name + suffix) for path in sorted(found, key=natural_order)]


def locate_one(pattern: str, base: Path = Path()) -> Path:
    found = locate(pattern, base)
    if len(found) > 1:
        raise InputError(f"'{pattern}' matches {len(found)} files, such as {found[0].name} and {found[1].name}")
    return found[0]


def natural_order(name: object) -> list[str]:
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", str(name))]


def _data_files(paths: Iterable[Path]) -> list[Path]:
    """Without what lies beside data: licences, notes, hidden files, and Excel's lock files."""
    return [path for path in paths if path.is_file() and not re.match(r"(?i)licen[cs]e|readme|\.|~\$", path.name)]


def _in_set(name: str, pattern: str) -> list[Path]:
    folder = set_folder(name)
    if folder is None and name in SETS:
        raise InputError(f"the set {name} is not on this machine; get it with: schedlab instances fetch {name}")
    if folder is None:
        raise InputError(f"'{name}' is no public set and no folder under SCHEDLAB_DATA; {suggest(name, SETS)}")
    companions = SETS[name].companions if name in SETS else ()
    return [
        path
        for path in folder.rglob("*")
        if (path.name not in companions or pattern in (path.name, path.stem))
        and any(fnmatchcase(text, pattern) for text in (path.name, instance_name(path), str(path.relative_to(folder))))
        and path.is_file()
    ]
