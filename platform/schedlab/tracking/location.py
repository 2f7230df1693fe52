"""Where an experiment's MLflow store is."""

import getpass
import os
from pathlib import Path
from urllib.parse import quote

QUIET = {"MLFLOW_DISABLE_TELEMETRY": "true", "DO_NOT_TRACK": "true", "MLFLOW_DISABLE_AGENT_HINT": "1"}


def results_of(experiment: Path) -> Path:
    return experiment.resolve().parent if experiment.name in ("", "..") else experiment.parent.resolve()


def experiments_in(results: Path) -> list[Path]:
    """The one that was run last comes first."""

    def last_run(folder: Path) -> float:
        return max(
            (path.stat().st_mtime for path in (folder / "runs", folder / "spec.toml") if path.exists()), default=0
        )

    return sorted((runs.parent for runs in results.glob("*/runs") if runs.is_dir()), key=last_run, reverse=True)


def artifact_folder(results: Path, name: str) -> Path:
    return results.resolve() / "mlartifacts" / name


def default_database(results: Path) -> Path | None:
    """None if MLFLOW_TRACKING_URI names another store."""
    return None if os.environ.get("MLFLOW_TRACKING_URI") else results.resolve() / "mlflow.db"


def sqlite_uri(database: Path) -> str:
    return f"sqlite:///{str(database).replace('%', quote('%')).replace('?', quote('?'))}"


def tracking_uri(results: Path) -> str:
    database = default_database(results)
    return sqlite_uri(database) if database else os.environ["MLFLOW_TRACKING_URI"]


def is_database(uri: str) -> bool:
    return uri.startswith(("sqlite", "postgresql", "mysql", "mssql"))


def user_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # in a container, a user may have no name
        return str(os.getuid())


def mlflow_environment() -> dict[str, str]:
    """No telemetry unless the user asks for it, and no long waits: the next round tries again."""
    patience = {"MLFLOW_HTTP_REQUEST_TIMEOUT": "15", "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "0", "PGCONNECT_TIMEOUT": "15"}
    return {**QUIET, **patience, **os.environ}
