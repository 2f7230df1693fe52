"""Writing the view through MLflow's client, into a store that MLFLOW_TRACKING_URI names and others may share."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy
from mlflow import MlflowClient
from mlflow.entities import Metric, Param, Run, RunTag
from mlflow.exceptions import MlflowException

from schedlab.tracking import names, tags
from schedlab.tracking.links import Place
from schedlab.tracking.location import artifact_folder, is_database, tracking_uri, user_name
from schedlab.tracking.saved_views import saved_views
from schedlab.tracking.view import Entry, View

_CURVE = "schedlab.curve"  # a digest of the curve that a run holds
_POSTGRES_LOCK = 0x5C4ED1AB  # any number that other programs are unlikely to choose


class Mirror:
    """One owner's runs in one MLflow experiment. They are found by tags, so writing twice duplicates nothing."""

    def __init__(self, results: Path, name: str, owner: str) -> None:
        self._uri, self._owner = tracking_uri(results), owner
        # Without a server in between, nobody but us can keep the artifacts.
        self._artifacts = artifact_folder(results, name).as_uri() if is_database(self._uri) else None
        with _one_at_a_time(self._uri):
            self._client = MlflowClient(self._uri)
            self.place = Place(self._experiment_id(name), owner)
        self._runs = self._own_runs()

    def write(self, view: View, on_progress: Callable[[], None], *, distrust: bool) -> str:
        """Returns the id of the parent run. With `distrust`, runs that claim to be up to date are checked too."""
        parent_id = self._write_run(view.parent, None, distrust)
        for child in reversed(view.children):  # of equal gaps, MLflow lists the later run first
            self._write_run(child, parent_id, distrust)
            on_progress()
        for key in self._runs.keys() - {entry.key for entry in (view.parent, *view.children)}:
            self._client.delete_run(self._runs[key].info.run_id)
        for name, value in saved_views(view, self.place).items():
            self._client.set_experiment_tag(self.place.experiment_id, name, value)
        return parent_id

    def attach(self, run_id: str, folder: Path) -> None:
        if self._artifacts:
            # A run inherits the folder of whoever created the experiment, and the client cannot change that.
            with _connected(self._uri) as connection:
                update = sqlalchemy.text("update runs set artifact_uri = :uri where run_uuid = :id")
                connection.execute(update, {"uri": f"{self._artifacts}/{run_id}/artifacts", "id": run_id})
        self._client.log_artifacts(run_id, str(folder))

    def _experiment_id(self, name: str) -> str:
        experiment = self._client.get_experiment_by_name(name)
        if experiment is None:
            try:
                return str(self._client.create_experiment(name, self._artifacts, tags.EXPERIMENT_KIND))
            except MlflowException:  # another driver may have been quicker
                if (experiment := self._client.get_experiment_by_name(name)) is None:
                    raise
        if experiment.lifecycle_stage != "active":
            self._client.restore_experiment(experiment.experiment_id)
        return str(experiment.experiment_id)

    def _own_runs(self) -> dict[str, Run]:
        wanted = f"tags.`{tags.OWNER}` = '{self._owner}'" if self._owner else ""
        runs: dict[str, Run] = {}
        token = None
        while True:
            page = self._client.search_runs([self.place.experiment_id], wanted, max_results=1000, page_token=token)
            runs |= {run.data.tags[tags.KEY]: run for run in page if tags.KEY in run.data.tags}
            if not (token := page.token):
                return runs

    def _write_run(self, entry: Entry, parent_id: str | None, distrust: bool) -> str:
        run = self._runs.get(entry.key)
        present = run.data.tags if run else {}
        wanted = tags.of_run(entry, parent_id, present)
        if run and wanted.items() <= present.items() and not distrust:
            return str(run.info.run_id)
        if run and self._must_be_replaced(run, entry):
            self._client.delete_run(run.info.run_id)
            run = None
        if run is None:
            # Users' own tags carry over. The state is set last, so that a run that is cut short is written again.
            kept = {name: value for name, value in present.items() if name not in (tags.STATE, _CURVE)}
            kept |= {tags.KEY: entry.key, tags.OWNER: self._owner, "mlflow.user": user_name()}
            run = self._client.create_run(self.place.experiment_id, tags=kept | {"mlflow.runName": entry.name})
        self._log(run, entry, wanted)
        return str(run.info.run_id)

    def _must_be_replaced(self, run: Run, entry: Entry) -> bool:
        """The client can take back neither a parameter, nor a curve, nor a metric."""
        if not run.data.params.items() <= entry.params.items():
            return True
        if "rank" not in entry.metrics:
            return False  # what a running sweep leaves out comes back at its end
        has_curve = tags.CURVE_METRIC in run.data.metrics
        is_stale = has_curve and run.data.tags.get(_CURVE) != names.digest(repr(entry.curve))
        return is_stale or bool(run.data.metrics.keys() - entry.metrics.keys() - {tags.CURVE_METRIC})

    def _log(self, run: Run, entry: Entry, wanted: dict[str, str]) -> None:
        run_id, now = run.info.run_id, int(time.time() * 1000)
        changed = {name: value for name, value in entry.metrics.items() if run.data.metrics.get(name) != value}
        metrics = [Metric(name, value, now, 0) for name, value in changed.items()]
        if entry.curve and tags.CURVE_METRIC not in run.data.metrics:
            metrics += [Metric(tags.CURVE_METRIC, gap, now, step) for step, gap in entry.curve.items()]
            wanted = wanted | {_CURVE: names.digest(repr(entry.curve))}
        was_finished = run.info.status == "FINISHED"
        if entry.is_finished and not was_finished:
            self._client.set_terminated(run_id)
        elif was_finished and not entry.is_finished:
            self._client.update_run(run_id, "RUNNING")
        params = [Param(name, value) for name, value in entry.params.items() if name not in run.data.params]
        self._client.log_batch(run_id, metrics, params, [RunTag(name, value) for name, value in wanted.items()])


@contextmanager
def _one_at_a_time(uri: str) -> Iterator[None]:
    """The first client creates MLflow's tables, and two that do so at once break each other's work."""
    if not uri.startswith("postgresql"):
        yield
        return
    with _connected(uri) as connection:
        connection.execute(sqlalchemy.text(f"select pg_advisory_lock({_POSTGRES_LOCK})"))  # it ends with the connection
        yield


@contextmanager
def _connected(uri: str) -> Iterator[sqlalchemy.Connection]:
    engine = sqlalchemy.create_engine(uri, poolclass=sqlalchemy.NullPool, isolation_level="AUTOCOMMIT")
    with engine.connect() as connection:
        yield connection
