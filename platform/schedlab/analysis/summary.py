"""The ranking of configurations."""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from schedlab.analysis.duel import Matrices
from schedlab.analysis.pairs import Contest
from schedlab.analysis.results import Results
from schedlab.analysis.scoring import CHECKED, FINISHED

_STATUS = pl.col("status")


class Standing(NamedTuple):
    """The configurations on one group of instances."""

    ranking: pl.DataFrame
    contest: Contest


def per_instance(runs: pl.DataFrame, groups: Sequence[str] = ()) -> pl.DataFrame:
    """One row for each configuration on each instance, with its seeds summed up."""
    own_gap = (
        100 * (pl.col("bound") - pl.col("objective")).abs() / pl.max_horizontal(pl.col("bound", "objective").abs())
    )
    cells = runs.group_by(*groups, "configuration", "instance", maintain_order=True).agg(
        runs=FINISHED.sum(),
        failed=(_STATUS == "failed").sum(),
        missing=(_STATUS == "missing").sum(),
        best_gap=pl.min("gap"),
        mean_gap=pl.mean("gap"),
        worst_gap=pl.max("gap"),
        reached=pl.any("hit"),
        new_best=(CHECKED & (pl.col("excess") < 0)).any(),
        hits=pl.sum("hit"),
        warned=pl.count("warnings") if "warnings" in runs.columns else pl.lit(0),
        zero_runs=(pl.col("target") == 0).sum(),
        zero_missed=((pl.col("target") == 0) & ~pl.col("hit")).sum(),
        proved=(_STATUS == "optimal").any(),
        bound_gap=own_gap.fill_nan(0).mean(),
        seconds=pl.col("seconds").filter(FINISHED).mean(),
        score=pl.mean("score"),
        distance=pl.mean("distance"),
        excess=pl.mean("excess"),
    )
    distance = pl.col("distance")
    spread = (distance.max() - distance.min()).over("instance")
    rdi = pl.when(spread > 1e-9).then(100 * (distance - distance.min().over("instance")) / spread).otherwise(0.0)
    return cells.with_columns(
        rdi=pl.when(pl.col("runs") == 0).then(100.0).otherwise(rdi),
        mean_rank=pl.col("score").round(9).rank().over("instance"),
    )


def rank(cells: pl.DataFrame, groups: Sequence[str] = ()) -> pl.DataFrame:
    """Best first within each group. Unfinished runs count first, then missed zero optima, then the mean gap."""
    table = cells.group_by(*groups, "configuration", maintain_order=True).agg(
        pl.len().alias("instances"),
        pl.sum("runs", "failed", "missing"),
        pl.mean("best_gap", "mean_gap", "worst_gap"),
        pl.sum("reached", "hits", "zero_runs", "zero_missed", "proved"),
        # A bound gap over some of the instances would hide those without a bound.
        pl.when(pl.col("bound_gap").null_count() == 0).then(pl.mean("bound_gap")).alias("bound_gap"),
        pl.mean("rdi", "mean_rank", "seconds"),
        pl.sum("new_best", "warned"),
    )
    unfinished = (pl.col("failed") + pl.col("missing")) / (pl.col("runs") + pl.col("failed") + pl.col("missing"))
    zero_missed = pl.col("zero_missed") / pl.col("zero_runs").clip(1)
    order = [*groups, unfinished, zero_missed, pl.col("mean_gap").round(9), pl.col("rdi").round(9), "seconds"]
    place = pl.int_range(1, pl.len() + 1)
    ranked = table.sort(order, nulls_last=True, maintain_order=True)
    return ranked.select(*groups, (place.over(groups) if groups else place).alias("rank"), pl.exclude(list(groups)))


def standings_by(cells: pl.DataFrame, groups: Sequence[str]) -> list[Standing]:
    """Each group's ranking, with `among_best` for those that no other configuration beats significantly."""
    ranked = rank(cells, groups)
    own_cells = cells.partition_by(list(groups), as_dict=True) if groups else {(): cells}
    listed = []
    for key, ranking in (ranked.partition_by(list(groups), as_dict=True) if groups else {(): ranked}).items():
        order = ranking["configuration"].to_list()
        contest = Contest(Matrices.of(own_cells[key], order), order)
        is_unbeaten = pl.Series([rival is None for rival in contest.beaten_by])
        listed.append(Standing(ranking.with_columns(among_best=(pl.col("runs") > 0) & is_unbeaten), contest))
    return listed


def standings(results: Results) -> list[Standing]:
    """One for each problem."""
    return standings_by(_cells_with_problem(results), ["problem"])


def summarise(results: Results) -> pl.DataFrame:
    """The ranking within each problem, with what each configuration is."""
    rankings = [standing.ranking for standing in standings(results)]
    table = pl.concat(rankings) if rankings else rank(_cells_with_problem(results), ["problem"])
    described = results.configurations.select("configuration", "solver", "params", "time_limit")
    return table.join(described, on="configuration", maintain_order="left")


def _cells_with_problem(results: Results) -> pl.DataFrame:
    problems = results.instances.select("instance", "problem")
    return per_instance(results.runs).join(problems, on="instance", maintain_order="left")
