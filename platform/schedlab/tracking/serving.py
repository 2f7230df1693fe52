"""Starting and ending the MLflow server, on loopback."""

import os
import signal
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from schedlab.plugins.guardian import guarded
from schedlab.tracking.location import mlflow_environment
from schedlab_instances.model.errors import InputError

HOST = "127.0.0.1"
# Background jobs and the model catalogue belong to MLflow's GenAI features; the catalogue is fetched from the internet.
_PLAIN_SERVER = {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false", "MLFLOW_MODEL_CATALOG_URI": ""}


@contextmanager
def server_process(uri: str, folder: Path, port: int) -> Iterator[subprocess.Popen[bytes]]:
    server = subprocess.Popen(
        [sys.executable, "-P", "-m", "schedlab.tracking.server", HOST, str(port)],
        cwd=folder if folder.is_dir() else None,
        env=_PLAIN_SERVER | mlflow_environment() | {"MLFLOW_BACKEND_STORE_URI": uri},  # it may hold a password
        stdout=sys.__stderr__,
        process_group=0,
    )
    try:
        with guarded(server.pid):
            yield server
    finally:
        with suppress(ProcessLookupError):
            os.killpg(server.pid, signal.SIGKILL)
        server.wait()


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


def free_port(wanted: int | None) -> int:
    if wanted is not None and not 1 <= wanted <= 65535:
        raise InputError(f"the port must be from 1 to 65535, not {wanted}")
    for port in [wanted] if wanted else range(5000, 5100):
        with socket.socket() as probe, suppress(OSError):
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind((HOST, port))
            return port
    raise InputError(f"port {wanted or 5000} is in use; choose another with --port")
