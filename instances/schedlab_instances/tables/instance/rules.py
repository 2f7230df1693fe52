"""What a problem declares so that a table of jobs can pose it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from schedlab_instances.model.instance import Instance
from schedlab_instances.model.named_instance import Units
from schedlab_instances.tables.instance.job_table import JobTable
from schedlab_instances.tables.vocabulary import Column


class Built(NamedTuple):
    instance: Instance
    units: Units
    machine_names: tuple[str, ...] | None = None


class ExtraTable(NamedTuple):
    """A further table, such as holidays. An option of the same name may give it as a file."""

    name: str
    titles: tuple[str, ...]  # a sheet or a caption with one of these words holds it


@dataclass(frozen=True)
class TableRules:
    """A table goes to the first problem that it poses, and that has a place for everything binding in it."""

    columns: tuple[Column, ...]
    poses: Callable[[JobTable], bool]
    build: Callable[[JobTable], Built]
    several_machines: bool = False  # whether it takes a processing time for each machine
    extra_tables: tuple[ExtraTable, ...] = ()
