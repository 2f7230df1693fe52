"""The program that is one Ray node. It reads its assignment, and lives until its standard input closes."""

import gc
import os
import shutil
import signal
import socket
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from schedlab.engine.nodes.dialogue import Assignment, Ready, decode, encode
from schedlab.engine.nodes.family import adopt_orphans, kill_descendants
from schedlab.engine.nodes.privacy import private_environment
from schedlab.engine.nodes.routes import own_ip_towards
from schedlab_solvers.cores import usable_cores

_LONGEST_TEMPORARY_PATH = 20  # Ray's socket paths are limited to about 100 bytes
_CONNECT_SECONDS = 20
# Slurm and systemd send SIGTERM to every process at once. A driver dies with its head, and must store its rows first.
_HEAD_GRACE_SECONDS = 15


def main() -> NoReturn:
    gc.disable()  # this process imports Ray, and then only waits
    assignment = decode(sys.stdin.readline())
    if not isinstance(assignment, Assignment):
        sys.exit(0)  # the driver has gone
    ip = _ip_towards_head(assignment.head) if assignment.head else assignment.ip
    is_short = len(tempfile.gettempdir()) <= _LONGEST_TEMPORARY_PATH
    home = Path(tempfile.mkdtemp(prefix="sl-", dir=None if is_short else "/tmp"))
    adopt_orphans()
    _end_on_signals(home, 0 if assignment.head else _HEAD_GRACE_SECONDS)
    threading.Thread(target=_end_with_driver, args=(home,), daemon=True).start()
    try:
        _serve(assignment, ip, home)
    except Exception as error:
        _end(home, " ".join(f"{type(error).__name__}: {error}".split()))
    _end(home, "its Ray has ended")


def _ip_towards_head(head: str) -> str:
    host, _, port = head.rpartition(":")
    try:
        socket.create_connection((host.strip("[]"), int(port)), _CONNECT_SECONDS).close()
        return own_ip_towards(host.strip("[]"))
    except OSError as error:
        sys.exit(
            f"it cannot reach the driver at {head} ({error.strerror or error}). Ray needs connections in both "
            "directions; behind a firewall or a jump host, run schedlab on one of the hosts."
        )


def _serve(assignment: Assignment, ip: str, home: Path) -> None:
    """Returns when one of Ray's own processes has ended."""
    os.environ.update(private_environment(home, assignment.token))
    from schedlab.engine.ray_services import start_services  # Ray reads its environment at import

    cores = usable_cores() if assignment.cores is None else assignment.cores
    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGTERM})  # Ray's services inherit this, and end only with us
    services = start_services(ip, assignment.head, cores, home)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGTERM})
    print(encode(Ready(services.head, str(home), services.node_id)), end="", flush=True)
    while os.wait()[0] not in services.pids:
        pass  # an adopted orphan


def _end_on_signals(home: Path, grace: float) -> None:
    def stop(*_: object) -> None:
        threading.Timer(grace, _end, (home, "its node was told to stop")).start()

    for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGINT):
        signal.signal(number, stop)


def _end_with_driver(home: Path) -> None:
    with suppress(OSError):
        while os.read(sys.stdin.fileno(), 1024):
            pass
    _end(home)


_ending = threading.RLock()


def _end(home: Path, cause: str | None = None) -> NoReturn:
    with _ending:
        kill_descendants()
        shutil.rmtree(home, ignore_errors=True)
        if cause:
            with suppress(OSError):
                os.write(sys.stdout.fileno(), f"{cause}\n".encode(errors="replace"))
        os._exit(1 if cause else 0)


if __name__ == "__main__":
    main()
