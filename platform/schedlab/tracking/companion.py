"""The driver's side of tracking.

While runs go on, a process of its own shows their progress, so MLflow can never hold up a sweep. That process never
outlives the driver: when `run` returns the view is complete, and a script may read it, delete it or end its job.
"""

import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

from schedlab.messages import say, warn
from schedlab.store import lock
from schedlab.store.experiment import Experiment
from schedlab.tracking.database import template
from schedlab.tracking.location import default_database, mlflow_environment, results_of
from schedlab.tracking.syncing import Extent, direct_database, shown, sync_once
from schedlab_instances.model.errors import InputError

_FIRST_PAUSE = 10.0  # a shorter sweep needs no view of its progress, and keeps the cores to itself
_MOST_BYTES_IN_DRIVER = 5_000_000  # the traces of a larger store would add much to the driver's memory
_SILENCE_SECONDS = 120
_UNWINDING_SECONDS = 2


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
        self._stop()

    def start(self) -> None:
        if not self._enabled or self._process:
            return
        # What takes seconds begins at once, beside the sweep: importing MLflow's client, or making the template.
        database = default_database(results_of(self._experiment.folder))
        is_ready = database is not None and (database.exists() or template().exists())
        arguments = [str(self._experiment.folder.absolute()), str(_FIRST_PAUSE if is_ready else 0)]
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "schedlab.tracking", *arguments],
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
        """The last round, unless MLflow has seen this very state of the store. A failure costs one warning."""
        if not self._enabled:
            return
        self._is_finishing = True
        try:
            self._finish()
        except Exception as error:  # whatever is wrong with a view, the sweep has succeeded
            self.failure = str(error) or repr(error)
            self._warn()

    def _finish(self) -> None:
        experiment = self._experiment
        is_direct = direct_database(experiment) is not None
        if shown(experiment)[1] >= (Extent.TABLES if is_direct else Extent.WHOLE):
            return
        if is_direct and sum(path.stat().st_size for path in experiment.parts.paths()) < _MOST_BYTES_IN_DRIVER:
            self._stop()
            sync_once(experiment, Extent.TABLES)
        else:
            say("Updating MLflow.")
            self.last_round("tables" if is_direct else "whole")

    def last_round(self, request: str) -> None:
        """Done by the tracker process, which then ends."""
        self._is_finishing = True
        self.start()
        assert self._process and self._process.stdin
        self._heard_at = time.monotonic()
        with suppress(OSError):
            print(request, file=self._process.stdin, flush=True)
        while self._listener.is_alive() and time.monotonic() - self._heard_at < _SILENCE_SECONDS:
            self._listener.join(0.2)
        if self._listener.is_alive() or self._process.wait():
            raise InputError(self.failure or "it does not answer")

    def _stop(self) -> None:
        process, self._process = self._process, None
        if process is None:
            return
        for ending in (signal.SIGTERM, signal.SIGKILL):
            if process.poll() is None:
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(process.pid, ending)
            with suppress(subprocess.TimeoutExpired):
                process.wait(_UNWINDING_SECONDS)
        self._listener.join(_UNWINDING_SECONDS)
        with suppress(OSError):
            if process.stdin:
                process.stdin.close()

    def _listen(self, process: subprocess.Popen[str]) -> None:
        assert process.stdout
        with process.stdout:
            for line in process.stdout:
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


def sync(experiment: str | Path) -> None:
    """Rebuild MLflow's view of an experiment from its Parquet files. A driver may be at work on it meanwhile."""
    store = Experiment.existing(experiment)
    try:
        if direct_database(store):
            sync_once(store, Extent.PROGRESS if lock.holder(store.folder) else Extent.WHOLE)
        else:
            with Tracker(store) as tracker:
                tracker.last_round("rebuild")
    except InputError as error:
        raise InputError(f"MLflow cannot be updated: {error}") from None
