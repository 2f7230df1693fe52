"""The MLflow UI, on loopback."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

from schedlab.interrupts import interrupting_once
from schedlab.messages import say
from schedlab.plugins.guardian import guarded
from schedlab.tracking.location import default_database, mlflow_environment, tracking_uri
from schedlab_instances.model.errors import InputError

_HOST = "127.0.0.1"
# Background jobs and the model catalogue belong to MLflow's GenAI features; the catalogue is fetched from the internet.
_PLAIN_SERVER = {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false", "MLFLOW_MODEL_CATALOG_URI": ""}


def ui(results: str | Path = "results", *, port: int | None = None) -> None:
    """Serve the MLflow UI for a results folder until interrupted. The port is 5000 or the next free one."""
    folder = Path(results)
    folder = folder.absolute().parent if (folder / "runs").is_dir() else folder
    uri, database = tracking_uri(folder), default_database(folder)
    if uri.startswith(("http://", "https://")):
        say(f"MLFLOW_TRACKING_URI names a server, which has its own UI: {uri}")
        return
    if database and not database.is_file():
        raise InputError(
            f"{folder}: holds no mlflow.db; run a spec first, or rebuild it with: schedlab sync {folder}/NAME"
        )
    port = _free_port(port)
    command = [
        sys.executable,
        "-P",
        "-m",
        "mlflow",
        "server",
        "--backend-store-uri",
        uri,
        "--host",
        _HOST,
        "--port",
        str(port),
    ]
    quiet = ["--workers", "1", "--uvicorn-opts", "--log-level warning"]
    environment = _PLAIN_SERVER | mlflow_environment()
    with interrupting_once():
        server = subprocess.Popen(
            [*command, *quiet],
            cwd=folder if folder.is_dir() else None,
            env=environment,
            stdout=sys.__stderr__,
            process_group=0,
        )
        try:
            with guarded(server.pid):
                while server.poll() is None and not _is_listening(port):
                    time.sleep(0.2)
                if server.poll() is None:
                    say(f"MLflow is at http://{_HOST}:{port} (Ctrl-C stops it)")
                if server.wait():
                    raise InputError(f"the MLflow server ended with status {server.returncode}")
        finally:
            with suppress(ProcessLookupError):
                os.killpg(server.pid, signal.SIGKILL)


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((_HOST, port)) == 0


def _free_port(wanted: int | None) -> int:
    if wanted is not None and not 1 <= wanted <= 65535:
        raise InputError(f"the port must be from 1 to 65535, not {wanted}")
    for port in [wanted] if wanted else range(5000, 5100):
        with socket.socket() as probe, suppress(OSError):
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind((_HOST, port))
            return port
    raise InputError(f"port {wanted or 5000} is in use; choose another with --port")
