"""The driver's side of tracking. MLflow runs in a process of its own, so it can never hold up a sweep."""

import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

from schedlab.messages import say, warn
from schedlab.store.experiment import Experiment
from schedlab.tracking.location import default_database, mlflow_environment, tracking_uri
from schedlab.tracking.names import digest
from schedlab_instances.model.errors import InputError

_SILENCE_SECONDS = 120
_MARKER = ".synced"


class Tracker:
    def __init__(self, experiment: Experiment, enabled: bool = True) -> None:
        self._experiment, self._enabled = experiment, enabled
        self._process: subprocess.Popen[str] | None = None
        self._heard_at = 0.0
        self._is_finishing = self._has_warned = False
        self.failure: str | None = None

    def __enter__(self) -> "Tracker":
        return self

    def __exit__(self, *_: object) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()

    def start(self) -> None:
        if self._enabled and self._process is None:
            command = [sys.executable, "-P", "-m", "schedlab.tracking", str(self._experiment.folder.absolute())]
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=mlflow_environment(),
                text=True,
                process_group=0,
            )
            self._listener = threading.Thread(target=self._listen, args=(self._process,), daemon=True)
            self._listener.start()

    def finish(self) -> None:
        """The last round, unless MLflow has seen this very state of the store."""
        marker = self._experiment.folder / _MARKER
        if not self._enabled or (self._process is None and marker.is_file() and marker.read_text() == self._state()):
            return
        say("Updating MLflow.")
        if not self.sync():
            self._warn()

    def sync(self) -> bool:
        self.start()
        assert self._process and self._process.stdin
        self._is_finishing, self._heard_at = True, time.monotonic()
        with suppress(OSError):
            print(file=self._process.stdin, flush=True)
        while self._listener.is_alive() and time.monotonic() - self._heard_at < _SILENCE_SECONDS:
            self._listener.join(0.2)
        if self._listener.is_alive() or self._process.wait():
            self.failure = self.failure or "it does not answer"
            return False
        with suppress(OSError):
            (self._experiment.folder / _MARKER).write_text(self._state())
        return True

    def _listen(self, process: subprocess.Popen[str]) -> None:
        for line in process.stdout or ():
            self._heard_at = time.monotonic()
            if line.startswith("!"):
                self.failure = line[1:].strip()
                if not self._is_finishing:
                    self._warn()

    def _warn(self) -> None:
        if not self._has_warned:
            self._has_warned = True
            warn(
                f"MLflow cannot be updated ({self.failure}). The runs are stored all the same; it catches up "
                f"when it is back, or with: schedlab sync {self._experiment.folder}"
            )

    def _state(self) -> str:
        results = self._experiment.folder.absolute().parent
        database = default_database(results)
        described = [*self._experiment.parts.paths(), *self._experiment.folder.glob("*.json")]
        files = [(path.name, path.stat().st_mtime_ns) for path in sorted(described)]
        return digest(repr([tracking_uri(results), database and database.exists(), files]))


def sync(experiment: str | Path) -> None:
    """Rebuild MLflow's view of an experiment from its Parquet files."""
    store = Experiment.existing(experiment)
    # The lock keeps a second writer from creating the same MLflow runs.
    with store.writing(), Tracker(store) as tracker:
        if not tracker.sync():
            raise InputError(f"MLflow cannot be updated: {tracker.failure}")
