"""Downloading public sets: when asked to, or when a spec needs one and the user agrees."""

import os
import sys
import tomllib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from rich.progress import BarColumn, DownloadColumn, Progress, TextColumn

from schedlab.interrupts import interrupting_once
from schedlab.messages import console, say, warn
from schedlab_instances.catalogue.installing import GITHUB, fetch_set
from schedlab_instances.catalogue.locations import set_to_fetch
from schedlab_instances.catalogue.sets import PublicSet
from schedlab_instances.files.text import read_text
from schedlab_instances.model.errors import InputError


def download(sets: Iterable[PublicSet], mirror: str | None) -> Iterator[tuple[PublicSet, Path]]:
    """One failing set does not stop the others: what went wrong is raised after all have been tried."""
    errors = []
    for public in sets:
        try:
            yield public, _download_one(public, mirror)
        except InputError as error:
            errors.append(f"{public.name}: {str(error).removeprefix(f'{public.name}: ')}")
    if errors:
        raise InputError("\n".join(errors))


def provide_sets(spec: Path, *, fetch: bool, quick: bool = False) -> None:
    """Fetch the public sets that the spec lacks, if `fetch` says so or a user at a terminal agrees."""
    lacking = dict.fromkeys(filter(None, (set_to_fetch(pattern, spec.parent) for pattern in _patterns(spec, quick))))
    wanted = [public for public in lacking if fetch or _user_agrees(public)]
    for public, folder in download(wanted, os.environ.get("SCHEDLAB_MIRROR")):
        say(f"{public.name} (by {public.credit}) is in {folder}")
    for public in lacking:
        if public not in wanted:
            warn(f"the spec names files of the set {public.name} that are not on this machine; --fetch gets them")


def _download_one(public: PublicSet, mirror: str | None) -> Path:
    columns = (TextColumn(public.name), BarColumn(), DownloadColumn())
    with interrupting_once(), Progress(*columns, console=console(), disable=not console().is_terminal) as bar:
        task = bar.add_task("", total=None)
        return fetch_set(public, mirror or GITHUB, lambda done, total: bar.update(task, completed=done, total=total))


def _user_agrees(public: PublicSet) -> bool:
    if not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
        return False
    source = os.environ.get("SCHEDLAB_MIRROR") or " and ".join(f"github.com/{one.repository}" for one in public.mirrors)
    say(f"The spec needs the set {public.name}, by {public.credit} (licence: {public.licence}).")
    console().print(f"Download it from {source}? [y/N] ", end="")
    return sys.stdin.readline().strip().lower() in ("y", "yes")


def _patterns(spec: Path, quick: bool) -> list[str]:
    try:
        keys = tomllib.loads(read_text(spec))
        keys |= keys.get("quick", {}) if quick else {}
        listed = [keys.get("instances"), keys.get("reference"), keys.get("tune", {}).get("test_instances")]
    except (ValueError, TypeError, AttributeError, RecursionError):
        return []  # loading the spec says what is wrong with it
    entries: list[Any] = [entry for value in listed for entry in (value if isinstance(value, list) else [value])]
    patterns = (entry.get("file") if isinstance(entry, dict) else entry for entry in entries)
    return [pattern for pattern in patterns if isinstance(pattern, str)]
