"""Runs for a tuning, taken from the store where it has them."""

import math
from collections.abc import Callable, Sequence

import polars as pl

from schedlab.runs.run import Run
from schedlab.sweep.session import Session
from schedlab.sweep.upgrading import warn_of_changed_code
from schedlab_instances.model.errors import InputError

_COLUMNS = ["run_id", "objective", "seconds", "error"]


class Evaluator:
    def __init__(self, session: Session, solver: str, version: str) -> None:
        self._session = session
        stored = session.experiment.runs([*_COLUMNS, "solver", "code_version"]).filter(solver=solver)
        warn_of_changed_code(stored.with_columns(current_version=pl.lit(version)))
        self._known = {run_id: rest for run_id, *rest in stored.select(_COLUMNS).iter_rows()}
        self._any_succeeded = False
        self.failed: set[str] = set()

    def measure(self, runs: Sequence[Run], on_run: Callable[[float], None]) -> list[tuple[float, float]]:
        """The cost and the seconds of each run. `on_run` gets the seconds of each as soon as they are known."""
        ids = [run.id for run in runs]
        missing = {run_id: run for run_id, run in zip(ids, runs, strict=True) if run_id not in self._known}
        for run_id in (run_id for run_id in ids if run_id not in missing):
            on_run(self._known[run_id][1] or 0.0)
        for batch in self._session.execute(missing.values(), len(missing)):
            for run_id, *rest in pl.DataFrame(batch.select(_COLUMNS)).iter_rows() if batch else ():
                self._known[run_id] = rest
                on_run(rest[1] or 0.0)
        self.failed.update(run_id for run_id in ids if self._known[run_id][0] is None)
        self._any_succeeded |= not self.failed.issuperset(ids)
        if ids and not self._any_succeeded:
            raise InputError(f"every run failed, so there is nothing to tune; the first said: {self._known[ids[0]][2]}")
        return [self._measured(run, *self._known[run_id][:2]) for run, run_id in zip(runs, ids, strict=True)]

    def _measured(self, run: Run, objective: float | None, seconds: float | None) -> tuple[float, float]:
        if objective is None or seconds is None:
            return math.inf, run.setting.time_limit or 1.0
        return -objective if run.subject.named.instance.maximise else objective, seconds
