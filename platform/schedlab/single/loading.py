"""Instances for the Python API and the command line."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from schedlab_instances import generation
from schedlab_instances.catalogue.locations import locate_one
from schedlab_instances.files.options import ReadOptions
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.reading import read_instance


def read(
    file: str | Path,
    *,
    format: str | None = None,
    setups: str | Path | None = None,
    columns: Mapping[str, str] | None = None,
    start: str | None = None,
    unit: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
) -> NamedInstance:
    """Read `jobs.csv`, `wt40.txt#7` or `rubin-gagne:PROB401`. The format follows from the content."""
    options = ReadOptions(
        format, encoding, decimal, Path(setups) if setups else None, columns or {}, start, unit, date_order
    )
    return read_instance(locate_one(str(file)), options)


def generate(problem: str, n: int, *, seed: int = 1, **settings: Any) -> NamedInstance:
    """A random instance; `schedlab generate --list` shows the settings."""
    return generation.generate(problem, n, seed, settings)
