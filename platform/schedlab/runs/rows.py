"""Finished runs as Arrow rows, in the units of the user's file."""

import json
import platform
import time
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from schedlab.plugins.opaque import OpaqueInstance
from schedlab.plugins.outcome import UserOutcome
from schedlab.runs.execution import Attempt
from schedlab.runs.run import Run
from schedlab.runs.status import status_of
from schedlab.store.schema import RUNS
from schedlab_instances.model.checker import setups_of


class Finished(NamedTuple):
    run: Run
    attempt: Attempt
    code_version: str
    at: float

    @classmethod
    def now(cls, run: Run, attempt: Attempt, code_version: str) -> "Finished":
        really_ran = attempt.outcome.version if isinstance(attempt.outcome, UserOutcome) else None
        return cls(run, attempt, really_ran or code_version, time.time())


def to_batch(finished: Sequence[Finished]) -> pa.RecordBatch:
    rows = [_scalars(one) for one in finished]
    columns = {name: [row[name] for row in rows] for name in rows[0]}
    columns["schedule"] = _nested("schedule", [_operations(one) for one in finished])
    columns["trace"] = _nested("trace", [_trace(one) for one in finished])
    return pa.RecordBatch.from_pydict(columns, schema=RUNS)


def _scalars(finished: Finished) -> dict[str, Any]:
    (run, attempt), named = finished[:2], finished.run.subject.named
    outcome, error = attempt.outcome, attempt.cause(named)
    objective = float if isinstance(named.instance, OpaqueInstance) else named.units.objective  # which rounds
    counters = outcome.counters if outcome else {}
    return {
        "run_id": run.id,
        "problem": named.instance.problem,
        "instance": named.name,
        "instance_hash": run.subject.content_hash,
        "n": named.instance.n,
        "features": run.subject.features,
        "solver": run.setting.solver,
        "params": run.setting.params,
        "time_limit": run.setting.time_limit,
        "setting_hash": run.setting.hash,
        "seed": run.seed,
        "status": status_of(outcome),
        "objective": float(objective(outcome.objective)) if outcome else None,
        "bound": float(objective(outcome.bound)) if outcome and outcome.bound is not None else None,
        "seconds": attempt.seconds,
        "cpu_seconds": attempt.cpu_seconds,
        "workers": attempt.workers,
        "error": error and error.encode(errors="replace").decode(),
        "counters": json.dumps({k: objective(v) if k.endswith("_objective") else v for k, v in counters.items()}),
        "host": platform.node(),
        "cpu": cpu_model(),
        "code_version": finished.code_version,
        "finished_at": int(finished.at * 1e6),
    }


def _operations(finished: Finished) -> list[tuple[Any, ...]]:
    named, outcome = finished.run.subject.named, finished.attempt.outcome
    if outcome is None or outcome.schedule is None:
        return []
    scale = named.units.time_scale
    columns = (*(column.tolist() for column in outcome.schedule), setups_of(named.instance, outcome.schedule))
    return [
        (job + 1, machine + 1, s / scale, e / scale, setup / scale)
        for job, machine, s, e, setup in zip(*columns, strict=True)
    ]


def _trace(finished: Finished) -> list[tuple[Any, ...]]:
    outcome, scale = finished.attempt.outcome, finished.run.subject.named.units.objective_scale
    if outcome is None:
        return []
    return [
        (seconds, value / scale)
        for seconds, value in outcome.trace or [(finished.attempt.seconds or 0.0, outcome.objective)]
    ]


def _nested(name: str, lists: list[list[tuple[Any, ...]]]) -> Any:
    fields = list(RUNS.field(name).type.value_type)
    values = np.array([item for items in lists for item in items], float).reshape(-1, len(fields))
    columns = [pa.array(values[:, index]).cast(field.type) for index, field in enumerate(fields)]
    offsets = np.cumsum([0, *map(len, lists)], dtype=np.int32)
    return pa.ListArray.from_arrays(offsets, pa.StructArray.from_arrays(columns, fields=fields))


@cache
def cpu_model() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    models = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return models[0] if models else platform.processor() or platform.machine()
