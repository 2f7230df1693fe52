"""The progress bar, and the same figures in a file for `schedlab status`."""

import json
import time
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

from rich import progress as rich_progress

from schedlab.messages import console, counted, say

_LOG_SECONDS = 30  # between lines, where there is no terminal to draw on


class Progress:
    def __init__(self, file: Path, total: float, unit: str = "runs") -> None:
        self._file, self._unit = file, unit
        self._bar = rich_progress.Progress(
            rich_progress.BarColumn(),
            rich_progress.TextColumn(f"{{task.completed:,.0f}}/{{task.total:,.0f}} {unit}"),
            rich_progress.TextColumn("{task.description}"),
            rich_progress.TimeElapsedColumn(),
            rich_progress.TextColumn("elapsed,"),
            rich_progress.TimeRemainingColumn(),
            rich_progress.TextColumn("left"),
            console=console(),
            refresh_per_second=2,
            speed_estimate_period=300,
            redirect_stdout=False,
            disable=not console().is_terminal,
        )
        self._task = self._bar.add_task("starting", total=total)
        self._done = 0.0
        self._shown_at = self._logged_at = time.monotonic()

    def __enter__(self) -> "Progress":
        self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._bar.update(self._task, completed=self._done)
        self._bar.stop()
        self._file.unlink(missing_ok=True)

    def advance(self, done: float, workers: int | None = None) -> None:
        self._done += done
        if (now := time.monotonic()) - self._shown_at < 0.5 or workers is None:
            return
        self._shown_at = now
        self._bar.update(self._task, completed=self._done, description=f"on {counted(workers, 'worker')},")
        task = self._bar.tasks[0]
        with suppress(OSError):  # a convenience, which must not stop the sweep
            self._file.write_text(json.dumps({"workers": workers, "seconds_left": task.time_remaining}))
        if self._bar.disable and now - self._logged_at >= _LOG_SECONDS:
            self._logged_at = now
            left = "" if task.time_remaining is None else f", about {timedelta(seconds=task.time_remaining)} left"
            say(f"{self._done:,.0f}/{task.total:,.0f} {self._unit} on {counted(workers, 'worker')}{left}")
