"""`ui`: MLflow on loopback, opened on the comparison."""

import os
import subprocess
import sys
import tempfile
import threading
import time
import webbrowser
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from schedlab.interrupts import interrupting_once
from schedlab.messages import say
from schedlab.store.file_system import is_networked
from schedlab.tracking.database import copy_into, ensure_database
from schedlab.tracking.links import PARALLEL, RANKING, Place
from schedlab.tracking.location import default_database, experiments_in, results_of, sqlite_uri, tracking_uri
from schedlab.tracking.serving import HOST, free_port, is_listening, server_process
from schedlab_instances.model.errors import InputError

if TYPE_CHECKING:
    from schedlab.tracking.keeper import Keeper

_MOST_LISTED = 10
_LOOK_SECONDS = 3


def ui(results: str | Path = "results", *, port: int | None = None, browser: bool = True) -> None:
    """Serve MLflow's UI on loopback until interrupted, and print links to the ranking and to its plot.

    Args:
        results: A results folder, or one experiment in it. A folder opens on its latest experiment.
        port: By default 5000, or the next free one.
        browser: Whether to open the ranking in a browser, where there is a desktop.

    Example:
        >>> schedlab.ui("results/theta", port=5050)
    """
    given = Path(results)
    is_experiment = (given / "runs").is_dir()
    folder = results_of(given) if is_experiment else given
    wanted = [given] if is_experiment else experiments_in(folder)
    uri, database = tracking_uri(folder), default_database(folder)
    if uri.startswith(("http://", "https://")):
        say("MLFLOW_TRACKING_URI names a server, which has its own UI.")
        _announce(uri, _keeper(folder).places(wanted), browser, ending="")
        return
    if database and not database.is_file() and not wanted:
        raise InputError(f"{folder}: holds no mlflow.db and no experiment; run a spec first")
    port = free_port(port)
    with interrupting_once(), _served_store(folder) as (uri, refresh), server_process(uri, folder, port) as server:
        keeper = _keeper(folder)  # while the server starts
        keeper.catch_up(list(dict.fromkeys([*wanted, *experiments_in(folder)])))
        refresh()
        while server.poll() is None and not is_listening(port):
            time.sleep(0.05)
        if server.poll() is None:
            _announce(f"http://{HOST}:{port}", keeper.places(wanted), browser, ending="\nCtrl-C stops it.")
        while server.poll() is None:
            keeper.draw_figures(experiments_in(folder))
            refresh()
            with suppress(subprocess.TimeoutExpired):
                server.wait(_LOOK_SECONDS)
        if server.returncode:
            raise InputError(f"the MLflow server ended with status {server.returncode}")


def _keeper(folder: Path) -> "Keeper":
    from schedlab.tracking.keeper import Keeper  # it imports polars, which the server need not wait for

    return Keeper(folder)


@contextmanager
def _served_store(folder: Path) -> Iterator[tuple[str, Callable[[], None]]]:
    """The store's URI, and a function that brings it up to date. On a network file system it is a local copy."""
    database = default_database(folder)
    if database:
        ensure_database(database)
    if database is None or not is_networked(database):
        yield tracking_uri(folder), lambda: None
        return
    say(f"{database} lies on a network file system, so MLflow shows a copy; what you edit in it is not kept.")
    with tempfile.TemporaryDirectory() as scratch:
        copy, copied = Path(scratch, database.name), None

        def refresh() -> None:
            nonlocal copied
            with suppress(OSError, InputError):  # it was replaced meanwhile; the next look copies it
                status = database.stat()
                if copied != (status.st_ino, status.st_mtime_ns):
                    copy_into(database, copy)
                    copied = status.st_ino, status.st_mtime_ns

        copy_into(database, copy)
        yield sqlite_uri(copy), refresh


def _announce(server: str, places: dict[str, Place], browser: bool, ending: str) -> None:
    if not places:
        say(f"MLflow is at {server}{ending}")
        return
    (name, first), *others = places.items()
    lines = [
        f"MLflow is at {first.link(server, RANKING)}",
        f"That is the ranking of {name}. Its parallel-coordinates plot: {first.link(server, PARALLEL)}",
        *(f"Ranking of {name}: {place.link(server, RANKING)}" for name, place in others[:_MOST_LISTED]),
    ]
    say("\n".join(lines) + ending)
    if browser and _has_desktop():
        # Some browsers do not return until they are closed.
        opening = threading.Thread(target=webbrowser.open, args=(first.link(server, RANKING),), daemon=True)
        opening.start()
        opening.join(_LOOK_SECONDS)


def _has_desktop() -> bool:
    """Without one, Python would start a text browser in this terminal."""
    is_mac_console = sys.platform == "darwin" and "SSH_CONNECTION" not in os.environ
    return is_mac_console or any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))
