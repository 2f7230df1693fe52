"""The best stored schedule of each instance."""

from collections.abc import Sequence

import polars as pl

from schedlab.analysis.results import Results
from schedlab.analysis.scoring import CHECKED
from schedlab.store.experiment import Experiment


def best_schedules(experiment: Experiment, results: Results, instances: Sequence[str] | None = None) -> pl.DataFrame:
    """`results` must hold `run_id`. Schedules are read file by file, as all of them may not fit in memory."""
    checked = results.runs.filter(CHECKED)
    checked = checked if instances is None else checked.filter(pl.col("instance").is_in(instances))
    best = checked.sort("excess", maintain_order=True).unique("instance", keep="first", maintain_order=True)
    best = best.select("instance", "configuration", "seed", "objective", "run_id")
    tables = experiment.parts.tables(["run_id", "schedule"], experiment.on_damage)
    found = [best.join(pl.DataFrame(table), on="run_id") for _, table in tables]
    if not found:
        return best.with_columns(schedule=None)
    return pl.concat(found).filter(pl.col("schedule").list.len() > 0).drop("run_id").sort("instance")
