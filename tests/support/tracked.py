"""Looking into real MLflow stores and servers."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from harness import start, succeeds, wait_until

os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"


def client(store):
    from mlflow import MlflowClient

    return MlflowClient(store if isinstance(store, str) else f"sqlite:///{store}/mlflow.db")


def mlflow_runs(store, name):
    experiment = client(store).get_experiment_by_name(name)
    return client(store).search_runs([experiment.experiment_id]) if experiment else []


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def family(store, name):
    """The one parent run, and its children by name."""
    runs = mlflow_runs(store, name)
    (parent,) = [run for run in runs if "mlflow.parentRunId" not in run.data.tags]
    children = [run for run in runs if run.data.tags.get("mlflow.parentRunId") == parent.info.run_id]
    assert len({run.info.run_name for run in children}) == len(runs) - 1
    return parent, {run.info.run_name: run for run in children}


@contextmanager
def served(results, port, env=None):
    """`schedlab ui`, which is a full MLflow server."""
    server, log = (
        start(results, "ui", ".", "--port", port, env={"BROWSER": "true"} | (env or {})),
        results / "driver.log",
    )
    try:
        wait_until(lambda: "Ctrl-C" in log.read_text() or server.poll() is not None, "the MLflow server")
        assert server.poll() is None, log.read_text()
        yield f"http://127.0.0.1:{port}"
    finally:
        server.terminate()
        server.wait()


@contextmanager
def postgresql():
    """A new PostgreSQL server on loopback; yields the URI of its empty database."""
    pytest.importorskip("psycopg2")
    search = os.pathsep.join([*map(str, Path("/usr/lib/postgresql").glob("*/bin")), os.environ["PATH"]])
    if not (initdb := shutil.which("initdb", path=search)):
        pytest.skip("needs PostgreSQL's initdb")
    account = {"user": "nobody"} if os.geteuid() == 0 else {}  # PostgreSQL refuses to run as root
    with tempfile.TemporaryDirectory() as folder:
        if account:
            shutil.chown(folder, "nobody")
        quiet = {"cwd": folder, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, **account}
        subprocess.run([initdb, "-D", "data", "-U", "lab", "--auth=trust", "--no-sync"], check=True, **quiet)
        programs, port = Path(initdb).resolve().parent, str(free_port())
        options = ["-D", "data", "-h", "127.0.0.1", "-p", port, "-k", folder, "-F"]
        server = subprocess.Popen([programs / "postgres", *options], **quiet)
        try:
            wait_until(lambda: succeeds(programs / "pg_isready", "-h", "127.0.0.1", "-p", port), "PostgreSQL")
            yield f"postgresql+psycopg2://lab@127.0.0.1:{port}/postgres"
        finally:
            server.send_signal(signal.SIGINT)
            server.wait()
