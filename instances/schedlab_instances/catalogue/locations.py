"""From a pattern, such as `data/*.txt` or `rubin-gagne:PROB5*`, to files."""

import glob
import os
import re
from collections.abc import Iterable
from fnmatch import fnmatchcase
from pathlib import Path

from schedlab_instances.catalogue.published_tables import PUBLISHED_FOLDER
from schedlab_instances.catalogue.sets import SETS, PublicSet
from schedlab_instances.files.cache import cache_folder
from schedlab_instances.files.members import instance_name, split_member
from schedlab_instances.model.errors import InputError, suggest

_IN_SET = re.compile(r"([a-z][\w-]+):(.*)")


def cached_sets() -> Path:
    return cache_folder() / "data"


def set_folders(name: str) -> list[Path]:
    """In the order in which they are searched: under SCHEDLAB_DATA, in the user's cache, and what schedlab ships."""
    own = [Path(root).expanduser() / name for root in [os.environ.get("SCHEDLAB_DATA")] if root]
    shipped = [PUBLISHED_FOLDER] if name == "reference" else []
    return [folder for folder in (*own, cached_sets() / name, *shipped) if folder.is_dir()]


def locate(pattern: str, base: Path = Path()) -> list[Path]:
    """The matching files in natural order, each with the pattern's `#member`."""
    literal, member = split_member(base / Path(pattern).expanduser())
    suffix = "" if member is None else f"#{member}"
    body = pattern.removesuffix(suffix)
    if os.path.exists(literal) and not os.path.isdir(literal):  # noqa: PTH110, PTH112 (these never raise)
        found = [literal]
    elif in_set := _IN_SET.fullmatch(body):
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


def set_to_fetch(pattern: str, base: Path = Path()) -> PublicSet | None:
    """The public set that the pattern names, if fetching it would bring files that the pattern now misses."""
    in_set = _IN_SET.fullmatch(pattern.partition("#")[0])
    if not in_set or in_set[1] not in SETS or os.path.isfile(base / in_set[0]):  # noqa: PTH113 (it never raises)
        return None
    name, within, cached = in_set[1], in_set[2] or "*", cached_sets() / in_set[1]
    if any(_matches_in(folder, name, within) for folder in set_folders(name) if folder != cached):
        return None  # the user's own folder comes first, whole or not
    return None if all((cached / path).is_file() for path in _listed_matches(name, within)) else SETS[name]


def natural_order(name: object) -> list[str]:
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", str(name))]


def _data_files(paths: Iterable[Path]) -> list[Path]:
    """Without what lies beside data: licences, notes, hidden files, and Excel's lock files."""
    return [path for path in paths if path.is_file() and not re.match(r"(?i)licen[cs]e|readme|\.|~\$", path.name)]


def _in_set(name: str, pattern: str) -> list[Path]:
    folders = set_folders(name)
    if found := next(filter(None, (_matches_in(folder, name, pattern) for folder in folders)), None):
        return found
    if name in SETS and (not folders or _listed_matches(name, pattern)):
        state = f"on this machine lacks '{pattern}'" if folders else "is not on this machine"
        raise InputError(f"the set {name} {state}; get it with: schedlab instances fetch {name}")
    if not folders:
        raise InputError(f"'{name}' is no public set and no folder under SCHEDLAB_DATA; {suggest(name, SETS)}")
    return []


def _matches_in(folder: Path, name: str, pattern: str) -> list[Path]:
    return [path for path in folder.rglob("*") if _matches(name, pattern, path.relative_to(folder)) and path.is_file()]


def _listed_matches(name: str, pattern: str) -> list[str]:
    return [path for path in SETS[name].checksums() if _matches(name, pattern, Path(path))]


def _matches(name: str, pattern: str, path: Path) -> bool:
    if name in SETS and path.name in SETS[name].companions:
        return pattern in (path.name, path.stem)
    return any(fnmatchcase(text, pattern) for text in (path.name, instance_name(path), str(path)))
