"""Writing the view straight into the tables of DIR/mlflow.db.

That takes milliseconds, where MLflow's client takes seconds to import. It is one transaction, and it can do what the
client cannot: take back a metric's history, and point at artifacts that were moved.
"""

import sqlite3
import time
import uuid
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from schedlab.tracking import tags
from schedlab.tracking.database import reading, transaction
from schedlab.tracking.links import Place
from schedlab.tracking.location import artifact_folder, user_name
from schedlab.tracking.saved_views import saved_views
from schedlab.tracking.view import Entry, View

_METRIC = "run_uuid key value timestamp step is_nan"
_COLUMNS = {
    "experiments": "name artifact_location lifecycle_stage creation_time last_update_time",
    "experiment_tags": "experiment_id key value",
    "runs": "run_uuid experiment_id name user_id start_time artifact_uri"
    " status lifecycle_stage source_type source_name entry_point_name source_version",
    "tags": "run_uuid key value",
    "params": "run_uuid key value",
    "metrics": _METRIC,
    "latest_metrics": _METRIC,
}


def has_known_tables(database: Path) -> bool:
    """False if another MLflow has changed these tables. Its own client must then do the writing."""
    with reading(database) as connection:
        for table, written in _COLUMNS.items():
            query = 'select name, "notnull" and dflt_value is null and not pk from pragma_table_info(?)'
            is_required = dict(connection.execute(query, [table]))
            if not {name for name in is_required if is_required[name]} <= set(written.split()) <= is_required.keys():
                return False
    return True


def shown(database: Path, name: str) -> tuple[Place, str] | None:
    """Where the experiment is, and which state of its store it shows."""
    query = """select experiment_id, value from experiments join runs using (experiment_id) join tags using (run_uuid)
        where experiments.name = ? and key = ? and experiments.lifecycle_stage = 'active'"""
    with reading(database) as connection:
        found = connection.execute(query, [name, tags.STORE]).fetchone()
    return found and (Place(str(found[0]), ""), found[1])


def write_view(database: Path, name: str, view: View) -> str:
    """Returns the id of the parent run. The view counts as out of date until `mark_shown`."""
    with transaction(database) as connection:
        _follow_move(connection, database.parent)
        return _Experiment(connection, name, artifact_folder(database.parent, name).as_uri()).write(view)


def mark_shown(database: Path, parent_id: str, state: str) -> None:
    with transaction(database) as connection:
        _insert(connection, "tags", [(parent_id, tags.STORE, state)])


class _Experiment:
    def __init__(self, connection: sqlite3.Connection, name: str, artifacts: str) -> None:
        self._sql, self._artifacts, self._now = connection, artifacts, int(time.time() * 1000)
        find = "select experiment_id from experiments where name = ?"
        if not connection.execute(find, [name]).fetchone():
            _insert(connection, "experiments", [(name, artifacts, "active", self._now, self._now)])
        (self._id,) = connection.execute(find, [name]).fetchone()
        revive = "update experiments set lifecycle_stage = 'active', last_update_time = ? where experiment_id = ?"
        connection.execute(revive, [self._now, self._id])
        # Of two runs with one key, the active one comes last and so counts.
        ours = """select value, run_uuid from runs join tags using (run_uuid)
            where experiment_id = ? and key = ? order by lifecycle_stage desc, start_time"""
        self._run_ids: dict[str, str] = dict(connection.execute(ours, [self._id, tags.KEY]))

    def write(self, view: View) -> str:
        """Runs that the view no longer holds go to MLflow's bin; the others keep their ids and users' tags."""
        self._sql.execute(
            """update runs set lifecycle_stage = 'deleted', deleted_time = coalesce(deleted_time, ?)
            where experiment_id = ? and run_uuid in (select run_uuid from tags where key = ?)""",
            [self._now, self._id, tags.KEY],
        )
        parent_id = self._write_run(view.parent, None, self._now)
        self._sql.execute("delete from tags where run_uuid = ? and key = ?", [parent_id, tags.STORE])
        for place, child in enumerate(view.children, 1):
            self._write_run(child, parent_id, self._now - place)  # of equal gaps, MLflow lists the later run first
        present = dict(self._sql.execute("select key, value from experiment_tags where experiment_id = ?", [self._id]))
        wanted = saved_views(view, Place(str(self._id), "")) | tags.of_note(view.parent.note, present)
        _insert(self._sql, "experiment_tags", _rows(self._id, tags.EXPERIMENT_KIND | wanted))
        return parent_id

    def _write_run(self, entry: Entry, parent_id: str | None, start_time: int) -> str:
        run_id = self._run_ids.get(entry.key) or self._create_run(entry)
        self._sql.execute(
            """update runs set name = ?, status = ?, start_time = ?, end_time = ?, artifact_uri = ?,
            lifecycle_stage = 'active', deleted_time = null where run_uuid = ?""",
            [
                *(entry.name, "FINISHED" if entry.is_finished else "RUNNING", start_time),
                *(self._now if entry.is_finished else None, f"{self._artifacts}/{run_id}/artifacts", run_id),
            ],
        )
        for table in ("params", "metrics", "latest_metrics"):
            self._sql.execute(f"delete from {table} where run_uuid = ?", [run_id])
        present = dict(self._sql.execute("select key, value from tags where run_uuid = ?", [run_id]))
        _insert(self._sql, "tags", _rows(run_id, tags.of_run(entry, parent_id, present)))
        _insert(self._sql, "params", _rows(run_id, entry.params))
        metrics = [(run_id, name, value, self._now, 0, False) for name, value in entry.metrics.items()]
        curve = [(run_id, tags.CURVE_METRIC, gap, self._now, step, False) for step, gap in entry.curve.items()]
        _insert(self._sql, "metrics", metrics + curve)
        _insert(self._sql, "latest_metrics", metrics + curve[-1:])
        return run_id

    def _create_run(self, entry: Entry) -> str:
        run_id = uuid.uuid4().hex
        row = (run_id, self._id, entry.name, user_name(), self._now, "", "RUNNING", "active", "UNKNOWN", "", "", "")
        _insert(self._sql, "runs", [row])
        return run_id


def _follow_move(connection: sqlite3.Connection, results: Path) -> None:
    """MLflow stores absolute paths. Every experiment's artifacts have moved along with the database."""
    listed = connection.execute("select experiment_id, name, artifact_location from experiments").fetchall()
    for experiment_id, name, old in listed:
        new = artifact_folder(results, name).as_uri()
        if old != new and old.startswith("file:") and old.split("/")[-2:] == new.split("/")[-2:]:
            moved = {"old": old, "new": new, "id": experiment_id}
            connection.execute("update experiments set artifact_location = :new where experiment_id = :id", moved)
            connection.execute(
                "update runs set artifact_uri = replace(artifact_uri, :old, :new) where experiment_id = :id", moved
            )


def _rows(owner: Any, values: Mapping[str, str]) -> list[tuple[Any, ...]]:
    return [(owner, name, value) for name, value in values.items()]


def _insert(connection: sqlite3.Connection, table: str, rows: list[tuple[Any, ...]]) -> None:
    columns = _COLUMNS[table].split()
    places = ", ".join("?" * len(columns))
    connection.executemany(f"insert or replace into {table} ({', '.join(columns)}) values ({places})", rows)
