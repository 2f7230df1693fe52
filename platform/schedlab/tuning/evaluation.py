"""Runs for a tuning, taken from the store where it has them."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import polars as pl

from schedlab.messages import counted, warn
from schedlab.runs.run import Run
from schedlab.sweep.session import Session
from schedlab.sweep.upgrading import warn_of_changed_code
from schedlab.tuning.anytime import anytime_cost
from schedlab.tuning.task import Task
from schedlab_instances.model.errors import InputError
from schedlab_solvers.versions import code_version

_LEAST_REPORTED_SECONDS = 0.01  # a program that reports a time of 0 must still use up a budget in seconds
_LARGEST_COST = 1e100  # programs print the largest float as a penalty, and sums of that would overflow
_RETRY_ADVICE = "once the cause is mended, --retry-failed runs them again"


class _Result(NamedTuple):
    cost: float  # lower is better, and inf is a failure
    seconds: float
    error: str | None


class Evaluator:
    def __init__(self, session: Session, task: Task) -> None:
        self._session, self._time_limit = session, task.time_limit
        self._sign = -1 if task.training[0].named.instance.maximise else 1
        self._is_anytime = task.settings.objective == "anytime"
        self._least_seconds = _LEAST_REPORTED_SECONDS if "seconds" in task.block.keys.fields else 0.0
        self._columns = ["run_id", "objective", "seconds", "error", *(["trace"] if self._is_anytime else [])]
        stored = session.experiment.runs([*self._columns, "solver", "code_version"])
        stored = stored.filter(solver=task.block.solver.name)
        warn_of_changed_code(stored.with_columns(current_version=pl.lit(code_version(task.block.solver))))
        self._known = {row["run_id"]: self._result(row) for row in stored.iter_rows(named=True)}
        self._stored_before = set(self._known)
        self._used: set[str] = set()

    @property
    def failed(self) -> set[str]:
        return {run_id for run_id in self._used if self._known[run_id].cost == math.inf}

    @property
    def reused(self) -> int:
        """How many of the runs so far came from the store."""
        return len(self._used & self._stored_before)

    def measure(self, runs: Sequence[Run], on_run: Callable[[float], None]) -> list[tuple[float, float]]:
        """The cost and the seconds of each run. `on_run` gets the seconds of each as soon as they are known."""
        ids = [run.id for run in runs]
        missing = {run_id: run for run_id, run in zip(ids, runs, strict=True) if run_id not in self._known}
        for run_id in ids:
            if run_id not in missing:
                on_run(self._known[run_id].seconds)
        for batch in self._session.execute(missing.values(), len(missing)):
            for row in batch.select(self._columns).to_pylist() if batch else ():
                self._known[row["run_id"]] = self._result(row)
                on_run(self._known[row["run_id"]].seconds)
        is_first_call = not self._used
        self._used.update(ids)
        if ids and is_first_call and self.failed == self._used:
            raise InputError(self._nothing_to_tune(ids[0]))
        return [(self._known[run_id].cost, self._known[run_id].seconds) for run_id in ids]

    def warn_of_stored_failures(self) -> None:
        if stored := len(self.failed & self._stored_before):
            warn(f"this result rests on {counted(stored, 'stored failure')} from an earlier call; {_RETRY_ADVICE}")

    def _nothing_to_tune(self, first: str) -> str:
        stored = f" These are stored failures; {_RETRY_ADVICE}." if first in self._stored_before else ""
        return f"every run failed, so there is nothing to tune.{stored} The first said: {self._known[first].error}"

    def _result(self, row: dict[str, Any]) -> _Result:
        if row["objective"] is None or row["seconds"] is None:
            return _Result(math.inf, self._time_limit or 1.0, row["error"])
        cost = min(max(self._sign * row["objective"], -_LARGEST_COST), _LARGEST_COST)
        if self._is_anytime and self._time_limit:
            trace = [(point["seconds"], self._sign * point["objective"]) for point in row["trace"] or ()]
            last = [] if any(found <= cost for _, found in trace) else [(row["seconds"], cost)]
            cost = anytime_cost(trace + last, self._time_limit)
        return _Result(cost, max(row["seconds"], self._least_seconds), None)
