"""The report's tables and schedules. Each section is left out where the experiment has nothing for it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from schedlab.analysis.caveats import new_records
from schedlab.analysis.comparison import Comparison
from schedlab.analysis.presenting import frame_table, pairs_table, targets_table
from schedlab.analysis.results import Results
from schedlab.analysis.schedules import best_schedules
from schedlab.messages import counted
from schedlab.reporting.answer import MOST_ROWS
from schedlab.store.experiment import Experiment
from schedlab_dashboards.gantt import Gantt, Operation
from schedlab_dashboards.page import Section
from schedlab_instances.model.job_dates import JobOutline

_MOST_GANTTS = 3


def new_bests(results: Results, comparison: Comparison) -> Iterator[Section]:
    beaten = comparison.targets.filter("new_best")
    if beaten.height:
        table = targets_table(beaten.drop("proved", "new_best").head(MOST_ROWS))
        doubtful = [line for line in new_records(results) if "passes the reference's bound" in line]
        text = " ".join([f"Checked runs beat the target of {counted(beaten.height, 'instance')}.", *doubtful])
        yield Section("new-bests", "New best values", text, tables=[table])


def significance(comparison: Comparison) -> Iterator[Section]:
    if comparison.pairs.height:
        p_values = ", ".join(f"{p:.2g}" for p in comparison.friedman["p"])
        text = f"Friedman's test that all configurations are alike: p = {p_values}."
        yield Section("pairs", "Pairwise tests", text, tables=[pairs_table(comparison.pairs.head(MOST_ROWS))])


def failures(results: Results) -> Iterator[Section]:
    unfinished = results.runs.filter(pl.col("status").is_in(["failed", "missing"]))
    cause = pl.col("error").str.head(300).fill_null("not run yet").alias("cause")
    causes = unfinished.group_by("configuration", cause).agg(runs=pl.len(), example=pl.first("instance"))
    table = frame_table("Failures", causes.sort("runs", "configuration", descending=[True, False]).head(MOST_ROWS))
    text = f"{unfinished.height:,} runs have no result." if unfinished.height else "Every planned run has a result."
    yield Section("failures", "Failures", text, tables=[table] if unfinished.height else [])


def schedules(experiment: Experiment, results: Results) -> Iterator[Section]:
    chosen = _instances_to_draw(results)
    best = best_schedules(experiment, results, chosen["instance"].to_list()).join(chosen, on="instance").sort("n")
    if figures := [_gantt(row).draw().decode() for row in best.iter_rows(named=True)]:
        yield Section("gantt", "Gantt charts", f"The best schedule found for {len(figures)} of the instances.", figures)


def _instances_to_draw(results: Results) -> pl.DataFrame:
    """The smallest, a middling and the largest one; for several problems, one of each."""
    drawable = results.instances.filter(pl.col("jobs").list.len() > 0)
    drawable = drawable.join(results.runs.drop_nulls("objective"), on="instance", how="semi").sort("n", "instance")
    if drawable["problem"].n_unique() != 1:
        return drawable.unique("problem", keep="first", maintain_order=True)
    return drawable[sorted({round(place) for place in np.linspace(0, drawable.height - 1, _MOST_GANTTS)})]


def _gantt(row: dict[str, Any]) -> Gantt:
    return Gantt(
        f"{row['instance']}: {row['objective']:.10g}",
        [Operation(**operation) for operation in row["schedule"]],
        [JobOutline(**job) for job in row["jobs"]],
        row["machines"],
        breaks=row["breaks"] or (),
    )
