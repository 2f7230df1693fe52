"""Keeping the views of a results folder whole while `ui` serves them."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from schedlab.messages import warn
from schedlab.store import lock
from schedlab.store.experiment import Experiment
from schedlab.tracking.links import Place
from schedlab.tracking.location import default_database
from schedlab.tracking.syncing import Extent, direct_database, shown, sync_once
from schedlab_instances.model.errors import InputError


class Keeper:
    """Only the folder's own database is written. A shared store gets an experiment when the user sends it there."""

    def __init__(self, results: Path) -> None:
        self._results = results
        self._failed: set[Path] = set()

    def catch_up(self, folders: list[Path]) -> None:
        """For sweeps that were interrupted, moved, merged or run without MLflow. The first also gets its figures."""
        for index, folder in enumerate(folders if default_database(self._results) else ()):
            experiment = Experiment(folder)
            with self._tolerating(folder):
                wanted = Extent.PROGRESS if lock.holder(folder) else Extent.TABLES if index else Extent.WHOLE
                if direct_database(experiment) and shown(experiment)[1] < wanted:
                    sync_once(experiment, wanted)

    def draw_figures(self, folders: list[Path]) -> None:
        """Of one report that lacks them. Not while a sweep runs, as drawing would take a core from it."""
        if any(map(lock.holder, folders)):
            return
        for folder in folders:
            with self._tolerating(folder):
                if folder not in self._failed and shown(Experiment(folder))[1] is Extent.TABLES:
                    sync_once(Experiment(folder), Extent.WHOLE)
                    return

    def places(self, folders: list[Path]) -> dict[str, Place]:
        found = {}
        for experiment in map(Experiment, folders):
            with suppress(InputError, OSError):
                if place := shown(experiment)[0]:
                    found[experiment.name] = place
        return found

    @contextmanager
    def _tolerating(self, folder: Path) -> Iterator[None]:
        """One damaged or read-only experiment must not hide the others."""
        try:
            yield
        except (InputError, OSError) as error:
            if folder not in self._failed:
                self._failed.add(folder)
                warn(f"MLflow's view of {folder} may be out of date ({error})")
