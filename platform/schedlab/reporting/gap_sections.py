"""The report's figures of gaps. Each section is left out where the experiment has nothing for it."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from schedlab.analysis.comparison import Comparison
from schedlab.analysis.front import with_front
from schedlab.analysis.labels import settings_of
from schedlab.analysis.results import Results
from schedlab.analysis.summary import per_instance
from schedlab.analysis.traces import convergence
from schedlab.reporting.grids import heat_map_section, parameter_grid
from schedlab_dashboards import charts
from schedlab_dashboards.page import Section

_MOST_HEAT_MAPS, _MOST_LINES, _MOST_BOXES = 3, 8, 20
_MOST_PROFILE_STEPS = 300


def heat_maps(results: Results, comparison: Comparison) -> Iterator[Section]:
    described = comparison.summary.join(results.configurations, on="configuration", maintain_order="left")
    grids = [
        parameter_grid(
            [settings_of(*row) for row in own.select("params", "time_limit").iter_rows()],
            own["mean_gap"].to_numpy(),
            None if _share_one_limit(own) else own["seconds"].to_numpy(),
        )
        for own in described.partition_by("problem", "solver")[:_MOST_HEAT_MAPS]
    ]
    yield from heat_map_section(grids)


def front(results: Results, comparison: Comparison) -> Iterator[Section]:
    points = with_front(comparison.summary)
    if points.height and not _share_one_limit(results.configurations):
        figure = charts.front(
            points["configuration"].to_list(),
            points["seconds"].to_numpy(),
            points["mean_gap"].to_numpy(),
            points["on_front"].to_list(),
        )
        text = "No other configuration is both faster and better than a coloured one."
        yield Section("front", "Time-quality front", text, [figure])


def convergence_curves(results: Results, comparison: Comparison) -> Iterator[Section]:
    leaders, which = _leaders(comparison)
    curves = convergence(results.runs.filter(pl.col("configuration").is_in(leaders)))
    lines = {}
    for name in leaders:
        own = curves.filter(configuration=name)
        if own.height:
            lines[name] = (own["seconds"].to_numpy(), own["gap"].to_numpy())
    if lines:
        figure = charts.curves(lines, "seconds", "mean gap, %", log_time=True)
        text = f"The mean gap of the best result so far, from when every run has one.{which}"
        yield Section("convergence", "Convergence", text, [figure])


def profiles(results: Results, comparison: Comparison) -> Iterator[Section]:
    """An instance on which a configuration has no result never counts as close."""
    leaders, which = _leaders(comparison)
    cells = per_instance(results.runs)
    distance = pl.col("distance")
    solved = cells.filter(pl.col("runs") > 0).with_columns(behind=distance - distance.min().over("instance"))
    solved = solved.filter(pl.col("configuration").is_in(leaders))
    widest = 1.05 * max([*solved["behind"], 0.01])
    lines = {}
    for name in leaders:
        behind = solved.filter(configuration=name)["behind"].sort().to_numpy()
        steps = np.unique([0, *behind[:: 1 + len(behind) // _MOST_PROFILE_STEPS], *behind[-1:], widest])
        lines[name] = (steps, 100 * np.searchsorted(behind, steps + 1e-9) / cells.filter(configuration=name).height)
    figure = charts.curves(lines, "points of gap behind the best configuration", "instances, %")
    text = f"The share of instances on which each stays this close to the best.{which}"
    yield Section("profiles", "Performance profiles", text, [figure])


def boxes(results: Results, comparison: Comparison) -> Iterator[Section]:
    quartiles = (
        results.runs.drop_nulls("gap")
        .group_by("configuration")
        .agg(pl.col("gap").quantile(q, "linear").alias(str(q)) for q in (0, 0.25, 0.5, 0.75, 1))
        .rows_by_key("configuration", unique=True)
    )
    leaders = comparison.summary["configuration"].head(_MOST_BOXES)
    if shown := {name: quartiles[name] for name in leaders if name in quartiles}:
        text = "The quartiles of all runs' gaps; whiskers reach the best and the worst run."
        yield Section("boxes", "Box plots", text, [charts.boxes(shown)])


def _share_one_limit(configurations: pl.DataFrame) -> bool:
    """Then all had the same budget, and a figure of their times would show mere noise."""
    limits = configurations["time_limit"]
    return limits.null_count() == 0 and limits.n_unique() == 1


def _leaders(comparison: Comparison) -> tuple[list[str], str]:
    """The configurations that get a line, and a sentence that says so if they are not all."""
    order = comparison.summary["configuration"].to_list()
    which = f" The {_MOST_LINES} best of {len(order):,} configurations." * (len(order) > _MOST_LINES)
    return order[:_MOST_LINES], which
