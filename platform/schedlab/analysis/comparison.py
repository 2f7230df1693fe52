"""`compare`: the tables of a paper, from one or several experiments."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import Any

import polars as pl

from schedlab.analysis import statistics
from schedlab.analysis.caveats import caveats
from schedlab.analysis.counters import mean_counters
from schedlab.analysis.labels import settings_of, show
from schedlab.analysis.pairs import Contest
from schedlab.analysis.presenting import ranking_table
from schedlab.analysis.results import Results, load_results
from schedlab.analysis.summary import Standing, per_instance, standings_by
from schedlab.analysis.targets import describe_targets, targets
from schedlab.analysis.traces import time_to_target
from schedlab.analysis.verdict import verdict
from schedlab.store.experiment import Experiment
from schedlab_instances.model.errors import InputError, suggest

_MOST_DISPLAYED = 40


@dataclass(frozen=True)
class Comparison:
    """What `compare` found. In a notebook, it displays its verdict and its ranking.

    Attributes:
        summary: The ranking, best first. `among_best` marks the configurations that cannot be told from the best.
        pairs: Every pair of up to 8 configurations, or else the first against each other one.
            `significant` gives the finding, by `p_adjusted`.
        friedman: The p-value of the test that all configurations are alike.
        counters: The means of the solvers' counters.
        caveats: What a reader must know before trusting the tables.
        targets: Each instance's target, its source, whether it is proved, and whether a run has beaten it.
        verdict: The answer in words; empty if the tables are split by a feature.

    Example:
        >>> comparison = schedlab.compare("results/theta")
        >>> comparison.summary.filter("among_best")["configuration"].to_list()
        ['ils-rvnd-fast theta=0.75', 'ils-rvnd-fast theta=0.9']
    """

    summary: pl.DataFrame
    pairs: pl.DataFrame
    friedman: pl.DataFrame
    counters: pl.DataFrame
    caveats: list[str]
    targets: pl.DataFrame = field(default_factory=pl.DataFrame)
    verdict: str = ""

    def _repr_html_(self) -> str:
        note = describe_targets(self.targets) if self.targets.height else ""
        lines = [*self.verdict.splitlines(), *(f"Warning: {caveat}." for caveat in self.caveats)]
        table = ranking_table(self.summary, most_rows=_MOST_DISPLAYED, targets=note)
        return f"<p>{'<br>'.join(map(escape, lines))}</p>{table.html()}"


def compare(
    *experiments: str | Path,
    by: Sequence[str] = (),
    target: float = 0.0,
    reference: str | Path | None = None,
    everything: bool = False,
) -> Comparison:
    """Compare the configurations of one or several experiments.

    Args:
        *experiments: The experiments' folders, each of the form DIR/NAME.
        by: Names to group by. An instance feature splits the tables. A parameter pools the configurations
            that share its value.
        target: The gap, in percent, that counts as reached for the time to target.
        reference: A table of reference values to use instead of the spec's.
        everything: Whether to add the stored runs that the latest spec no longer plans.

    Returns:
        The tables, as polars frames, with the verdict and the caveats.

    Example:
        >>> schedlab.compare("results/theta", by=["n"]).summary.select("n", "configuration", "mean_gap")
    """
    if not experiments or not target >= 0:
        raise InputError("compare needs at least one experiment, and a target that is not negative")
    stores = [Experiment.existing(folder) for folder in experiments]
    results = load_results(stores, everything=everything, details=["trace", "counters"], reference=reference)
    return compare_results(results, [by] if isinstance(by, str) else by, target)


def compare_results(results: Results, by: Sequence[str] = (), target: float = 0.0) -> Comparison:
    if results.runs.is_empty():
        raise InputError(f"{results.name}: holds no runs yet")
    runs, groups = _grouped(results, list(dict.fromkeys(by)))
    cells = per_instance(runs, [group for group in groups if group != "instance"])
    standings = standings_by(cells, groups)
    summary = pl.concat(standing.ranking for standing in standings).join(
        time_to_target(runs, groups, target), on=[*groups, "configuration"], nulls_equal=True, maintain_order="left"
    )
    counters = mean_counters(runs, groups)
    is_split = bool(set(groups) - {"problem"})
    return Comparison(
        summary,
        pl.concat(_with_group(standing, groups, standing.contest.table()) for standing in standings),
        pl.concat(_with_group(standing, groups, _friedman(standing.contest)) for standing in standings),
        counters.sort(groups) if groups else counters,
        caveats(results),
        targets(results),
        "" if is_split else "\n".join(str(verdict(standing)) for standing in standings),
    )


def _friedman(contest: Contest) -> pl.DataFrame:
    scores = contest.matrices.scores
    if len(contest.order) == 2 and contest.is_held:
        p = contest.adjusted(0, 1)
    else:
        p = statistics.friedman(scores) if contest.is_held else 1.0
    return pl.DataFrame({"instances": len(scores), "configurations": len(contest.order), "p": p})


def _with_group(standing: Standing, groups: list[str], table: pl.DataFrame) -> pl.DataFrame:
    return standing.ranking.select(groups).head(1).join(table, how="cross") if groups else table


def _grouped(results: Results, by: list[str]) -> tuple[pl.DataFrame, list[str]]:
    """The runs with a column for each feature in `by`, and their configurations pooled by its parameters."""
    instances, configurations = results.instances, results.configurations
    features = [
        {**json.loads(text), "problem": problem, **({"n": n} if n else {})}
        for text, problem, n in instances.select("features", "problem", "n").iter_rows()
    ]
    settings = [
        {**settings_of(params, limit), "solver": solver}
        for solver, params, limit in configurations.select("solver", "params", "time_limit").iter_rows()
    ]
    feature_names, parameter_names = ({name for one in listed for name in one} for listed in (features, settings))
    feature_names -= set(results.runs.columns) - {"instance"}
    for name in by:
        if name not in feature_names | parameter_names | {"instance"}:
            raise InputError(
                f"cannot group by '{name}'; {suggest(name, feature_names | parameter_names | {'instance'})}"
            )
    groups = [name for name in by if name in feature_names or name == "instance"]
    if instances["problem"].n_unique() > 1 and "problem" not in groups:
        groups.insert(0, "problem")
    columns = {name: _column([one.get(name) for one in features]) for name in groups if name != "instance"}
    runs = results.runs.join(instances.select("instance", **columns), on="instance", maintain_order="left")
    if pooled := [name for name in by if name not in groups]:
        labels = [" ".join(f"{name}={show(one.get(name))}" for name in pooled) for one in settings]
        runs = runs.with_columns(pl.col("configuration").replace_strict(configurations["configuration"], labels))
    return runs, groups


def _column(values: list[Any]) -> pl.Series:
    kinds = {type(value) for value in values if value is not None}
    if kinds <= {int, float}:
        return pl.Series(values, dtype=pl.Float64 if float in kinds else pl.Int64)
    return pl.Series([None if value is None else show(value) for value in values])
