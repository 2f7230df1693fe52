"""One round of rebuilding MLflow's view from the store."""

import tempfile
from collections.abc import Callable
from enum import IntEnum
from pathlib import Path

from schedlab.analysis.results import DETAILS, Results, load_results
from schedlab.analysis.tuning_record import TuningRecord
from schedlab.store import lock
from schedlab.store.experiment import Experiment
from schedlab.tracking import names, sql_mirror
from schedlab.tracking.artifacts import write_artifacts
from schedlab.tracking.database import ensure_database
from schedlab.tracking.links import Place
from schedlab.tracking.location import artifact_folder, default_database, results_of, tracking_uri
from schedlab.tracking.membership import Membership
from schedlab.tracking.view import View, view_of

_LOCK_SECONDS = 600


class Extent(IntEnum):
    """How much of the view there is."""

    NOTHING = 0
    PROGRESS = 1  # means so far, while a driver is at work
    TABLES = 2  # everything but the figures of the report
    WHOLE = 3


def direct_database(experiment: Experiment) -> Path | None:
    """The database, if it can be written without MLflow's client. It is created if need be."""
    database = default_database(results_of(experiment.folder))
    if database:
        ensure_database(database)
    return database if database and sql_mirror.has_known_tables(database) else None


def shown(experiment: Experiment) -> tuple[Place | None, Extent]:
    """Where the view is, and how much of it is up to date."""
    results = results_of(experiment.folder)
    if database := direct_database(experiment):
        found = sql_mirror.shown(database, experiment.name)
    else:
        found = Membership.of(experiment.folder).shown(tracking_uri(results))
    if found is None:
        return None, Extent.NOTHING
    place, (state, _, extent) = found[0], found[1].partition(" ")
    place = place._replace(owner="") if default_database(results) else place
    return place, Extent(int(extent)) if state == _state(experiment) else Extent.NOTHING


def sync_once(
    experiment: Experiment, extent: Extent, on_progress: Callable[[], None] = lambda: None, *, distrust: bool = False
) -> None:
    """The lock spans reading and writing, so that an older state never overwrites a newer one."""
    with lock.waiting(experiment.folder / ".mlflow.lock", _LOCK_SECONDS):
        state = f"{_state(experiment)} {extent.value}"
        if database := direct_database(experiment):
            view, results = _read(experiment, extent)
            on_progress()
            parent_id = sql_mirror.write_view(database, experiment.name, view)
            if extent >= Extent.TABLES:
                folder = artifact_folder(database.parent, experiment.name) / parent_id / "artifacts"
                write_artifacts(folder, experiment, results, with_figures=extent is Extent.WHOLE)
            sql_mirror.mark_shown(database, parent_id, state)
        else:
            _sync_through_client(experiment, extent, state, on_progress, distrust)


def _sync_through_client(
    experiment: Experiment, extent: Extent, state: str, on_progress: Callable[[], None], distrust: bool
) -> None:
    from schedlab.tracking.client_mirror import Mirror

    on_progress()
    results_folder, membership = results_of(experiment.folder), Membership.of(experiment.folder)
    membership.save()  # before any run bears its name
    mirror = Mirror(results_folder, experiment.name, "" if default_database(results_folder) else membership.owner)
    on_progress()
    view, results = _read(experiment, extent)
    on_progress()
    parent_id = mirror.write(view, on_progress, distrust=distrust)
    if extent >= Extent.TABLES:
        with tempfile.TemporaryDirectory() as scratch:
            write_artifacts(Path(scratch), experiment, results, with_figures=extent is Extent.WHOLE)
            on_progress()
            mirror.attach(parent_id, Path(scratch))
    membership.mark_shown(tracking_uri(results_folder), mirror.place, state)


def _read(experiment: Experiment, extent: Extent) -> tuple[View, Results | None]:
    is_final, tuning = extent >= Extent.TABLES, TuningRecord.load(experiment)
    is_racing = tuning is not None and experiment.manifest() is None
    results = None if is_racing else load_results([experiment], details=DETAILS if is_final else ())
    return view_of(experiment.name, results, tuning, is_final), results


def _state(experiment: Experiment) -> str:
    """It changes with anything that the view is made from, and when the folder moves. A part's name is a checksum."""
    described = [path for path in (experiment.folder / "plan.json", experiment.tuning) if path.is_file()]
    stamps = [(path.name, path.stat().st_mtime_ns, path.stat().st_size) for path in described]
    spec = experiment.spec_copy.read_bytes() if experiment.spec_copy.is_file() else b""
    parts = [path.name for path in experiment.parts.paths()]
    return names.digest(repr([str(results_of(experiment.folder)), parts, stamps, spec]))
