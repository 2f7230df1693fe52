"""The tags by which schedlab finds its own runs again, and leaves those of others alone."""

from collections.abc import Mapping

from schedlab.tracking import names
from schedlab.tracking.view import Entry

KEY, KIND, OWNER = "schedlab.key", "schedlab.kind", "schedlab.owner"
STATE = "schedlab.state"  # a digest of all that a run shows
STORE = "schedlab.store"  # on the parent: which state of the Parquet files the view shows
PARENT = "mlflow.parentRunId"
CURVE_METRIC = "gap_over_time_ms"
EXPERIMENT_KIND = {"mlflow.experimentKind": "custom_model_development"}  # else MLflow shows its GenAI pages
_NOTE, _OUR_NOTE = "mlflow.note.content", "schedlab.note"


def of_run(entry: Entry, parent_id: str | None, present: Mapping[str, str]) -> dict[str, str]:
    """The tags to set on a run that has the `present` ones."""
    tags = {KEY: entry.key, KIND: entry.kind, STATE: names.digest(repr(entry)), "mlflow.runName": entry.name}
    return tags | ({PARENT: parent_id} if parent_id else {}) | of_note(entry.note, present)


def of_note(note: str, present: Mapping[str, str]) -> dict[str, str]:
    """A description that a user has written stays."""
    is_users = present.get(_NOTE) and names.digest(present[_NOTE]) != present.get(_OUR_NOTE)
    if is_users or not (note or present.get(_NOTE)):
        return {}
    return {_NOTE: note, _OUR_NOTE: names.digest(note)}
