"""Configurations on the held-out instances, scored by the tuning's own objective."""

import math
from collections.abc import Sequence

import polars as pl

from schedlab.analysis.scoring import scored
from schedlab.analysis.summary import per_instance
from schedlab.runs.run import Configuration
from schedlab.sweep.plan import Plan
from schedlab.sweep.progress import Progress
from schedlab.sweep.session import Session
from schedlab.tuning.evaluation import Evaluator
from schedlab.tuning.task import Task

_RUNS = pl.Schema(
    {
        **dict.fromkeys(("configuration", "instance", "status"), pl.String),
        **dict.fromkeys(("objective", "bound", "seconds"), pl.Float64),
    }
)


class HeldOut:
    def __init__(self, task: Task, session: Session, evaluator: Evaluator) -> None:
        self._task, self._session, self._evaluator = task, session, evaluator
        self._instances: pl.DataFrame | None = None  # with the targets of the first call, so that all gaps compare

    def plan(self, configurations: Sequence[Configuration]) -> Plan:
        return Plan(self._task.held_out, configurations, self._task.spec.keys.seeds, self._task.references)

    def cells(self, configurations: Sequence[Configuration], unit: str) -> pl.DataFrame:
        """Run what is missing. The rows are those of `per_instance`; a configuration is named by its `params_json`."""
        plan = self.plan(configurations)
        runs = list(plan.missing_runs())
        with Progress(self._session.experiment.progress, len(runs), unit) as progress:
            measured = self._evaluator.measure(runs, lambda _: progress.advance(1, self._session.workers))
        rows = []
        for run, (cost, seconds) in zip(runs, measured, strict=True):
            named = run.subject.named
            objective = None if cost == math.inf else -cost if named.instance.maximise else cost
            status = "failed" if objective is None else "feasible"
            rows.append((run.setting.params, named.name, status, objective, None, seconds))
        instances = plan.manifest.instances if self._instances is None else self._instances
        scored_runs = scored(pl.DataFrame(rows, schema=_RUNS, orient="row"), instances)
        targets = scored_runs.select("instance", reference="target").unique("instance")
        self._instances = instances.update(targets, on="instance")
        return per_instance(scored_runs)
