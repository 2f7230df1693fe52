"""The report's sections. Each is left out where the experiment has nothing for it."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from schedlab.analysis.comparison import Comparison
from schedlab.analysis.front import with_front
from schedlab.analysis.labels import settings_of
from schedlab.analysis.presenting import frame_table, pairs_table, ranking_table
from schedlab.analysis.results import Results
from schedlab.analysis.schedules import best_schedules
from schedlab.analysis.summary import per_instance
from schedlab.analysis.traces import convergence
from schedlab.reporting.grids import heat_map_section, parameter_grid
from schedlab.store.experiment import Experiment
from schedlab_dashboards import charts
from schedlab_dashboards.gantt import Gantt, Operation
from schedlab_dashboards.page import Section
from schedlab_instances.model.job_dates import JobOutline

_MOST_LINES, _MOST_BOXES, _MOST_ROWS, _MOST_GANTTS = 8, 20, 60, 3


def ranking(comparison: Comparison, of_tuning: bool) -> Iterator[Section]:
    text = (
        "On the held-out instances. " * of_tuning
        + "Unfinished runs count first, then missed optima of zero, then the mean gap."
    )
    yield Section("ranking", "Ranking", text, tables=[ranking_table(comparison.summary, most_rows=_MOST_ROWS)])


def heat_maps(results: Results, comparison: Comparison) -> Iterator[Section]:
    described = comparison.summary.join(results.configurations, on="configuration", maintain_order="left")
    grids = [
        parameter_grid(
            [settings_of(*row) for row in own.select("params", "time_limit").iter_rows()],
            own["mean_gap"].to_numpy(),
            own["seconds"].to_numpy(),
        )
        for own in described.partition_by("problem", "solver")[:_MOST_GANTTS]
    ]
    yield from heat_map_section(grids)


def front(comparison: Comparison) -> Iterator[Section]:
    points = with_front(comparison.summary)
    if points.height:
        figure = charts.front(
            points["configuration"].to_list(),
            points["seconds"].to_numpy(),
            points["mean_gap"].to_numpy(),
            points["on_front"].to_list(),
        )
        yield Section(
            "front",
            "Time-quality front",
            "No other configuration is both faster and better than a coloured one.",
            [figure],
        )


def gap_distributions(results: Results, comparison: Comparison) -> Iterator[Section]:
    order = comparison.summary["configuration"].to_list()
    leaders = order[:_MOST_LINES]
    which = f" The {_MOST_LINES} best of {len(order):,} configurations." * (len(order) > _MOST_LINES)
    curves = convergence(results.runs.filter(pl.col("configuration").is_in(leaders)))
    if lines := {
        name: (own["seconds"].to_numpy(), own["gap"].to_numpy())
        for name in leaders
        if (own := curves.filter(configuration=name)).height
    }:
        figure = charts.curves(lines, "seconds", "mean gap, %", log_time=True)
        yield Section(
            "convergence",
            "Convergence",
            f"The mean gap of the best schedule so far, from when every run has one.{which}",
            [figure],
        )

    cells = per_instance(results.runs).with_columns(behind=pl.col("score") - pl.col("score").min().over("instance"))
    solved = cells.filter(pl.col("configuration").is_in(leaders), pl.col("runs") > 0)
    widest = 1.05 * max([*solved["behind"], 0.01])
    profiles = {}
    for name in leaders:
        behind = solved.filter(configuration=name)["behind"].sort().to_numpy()
        steps = np.unique([0, *behind[:: 1 + len(behind) // 300], *behind[-1:], widest])
        profiles[name] = (steps, 100 * np.searchsorted(behind, steps + 1e-9) / cells.filter(configuration=name).height)
    figure = charts.curves(profiles, "points of gap behind the best configuration", "instances, %")
    yield Section(
        "profiles",
        "Performance profiles",
        f"The share of instances on which each stays this close to the best.{which}",
        [figure],
    )

    quartiles = (
        results.runs.drop_nulls("gap")
        .group_by("configuration")
        .agg(pl.col("gap").quantile(q, "linear").alias(str(q)) for q in (0, 0.25, 0.5, 0.75, 1))
    )
    by_name = quartiles.rows_by_key("configuration", unique=True)
    if boxes := {name: by_name[name] for name in order[:_MOST_BOXES] if name in by_name}:
        yield Section(
            "boxes",
            "Box plots",
            "The quartiles of all runs' gaps; whiskers reach the best and the worst run.",
            [charts.boxes(boxes)],
        )


def significance(comparison: Comparison) -> Iterator[Section]:
    if comparison.pairs.height:
        p_values = ", ".join(f"{p:.2g}" for p in comparison.friedman["p"])
        text = f"Friedman's test that all configurations are alike: p = {p_values}."
        yield Section("pairs", "Pairwise tests", text, tables=[pairs_table(comparison.pairs.head(_MOST_ROWS))])


def failures(results: Results) -> Iterator[Section]:
    unfinished = results.runs.filter(pl.col("status").is_in(["failed", "missing"]))
    cause = pl.col("error").str.head(300).fill_null("not run yet").alias("cause")
    causes = unfinished.group_by("configuration", cause).agg(runs=pl.len(), example=pl.first("instance"))
    table = frame_table("Failures", causes.sort("runs", "configuration", descending=[True, False]).head(_MOST_ROWS))
    text = f"{unfinished.height:,} runs have no result." if unfinished.height else "Every planned run has a result."
    yield Section("failures", "Failures", text, tables=[table] if unfinished.height else [])


def schedules(experiment: Experiment, results: Results) -> Iterator[Section]:
    drawable = (
        results.instances.drop_nulls("jobs")
        .join(results.runs.drop_nulls("objective"), on="instance", how="semi")
        .sort("n", "instance")
    )
    # The smallest, a middling and the largest instance; for several problems, one of each.
    spread = (
        drawable[sorted({round(at) for at in np.linspace(0, drawable.height - 1, _MOST_GANTTS)})]
        if drawable.height
        else drawable
    )
    chosen = (
        drawable.unique("problem", keep="first", maintain_order=True) if drawable["problem"].n_unique() > 1 else spread
    )
    figures = [
        Gantt(
            f"{row['instance']}: {row['objective']:.10g}",
            [Operation(**operation) for operation in row["schedule"]],
            [JobOutline(**job) for job in row["jobs"]],
            row["machines"],
        )
        .draw()
        .decode()
        for row in best_schedules(experiment, results, chosen["instance"].to_list())
        .join(chosen, on="instance")
        .sort("n")
        .iter_rows(named=True)
    ]
    if figures:
        yield Section("gantt", "Gantt charts", f"The best schedule found for {len(figures)} of the instances.", figures)
