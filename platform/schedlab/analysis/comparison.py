"""`compare`: the tables of a paper, from one or several experiments."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from schedlab.analysis import statistics
from schedlab.analysis.caveats import caveats
from schedlab.analysis.counters import mean_counters
from schedlab.analysis.labels import settings_of, show
from schedlab.analysis.pairs import compare_pairs, score_matrix
from schedlab.analysis.results import Results, load_results
from schedlab.analysis.summary import per_instance, rank
from schedlab.analysis.traces import time_to_target
from schedlab.store.experiment import Experiment
from schedlab_instances.model.errors import InputError, suggest


@dataclass(frozen=True)
class Comparison:
    summary: pl.DataFrame
    pairs: pl.DataFrame
    friedman: pl.DataFrame
    counters: pl.DataFrame
    caveats: list[str]


def compare(
    *experiments: str | Path,
    by: Sequence[str] = (),
    target: float = 0.0,
    reference: str | Path | None = None,
    everything: bool = False,
) -> Comparison:
    """Compare the experiments' configurations.

    An instance feature in `by` splits the tables. A parameter pools the configurations that share its value.
    `target` is the gap, in percent, that counts as reached for the time to target.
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
    summary = rank(cells, groups).join(
        time_to_target(runs, groups, target), on=[*groups, "configuration"], nulls_equal=True, maintain_order="left"
    )
    pairs: list[pl.DataFrame] = []
    friedman: list[pl.DataFrame] = []
    own_cells = cells.partition_by(groups, as_dict=True) if groups else {(): cells}
    for key, ranking in (summary.partition_by(groups, as_dict=True) if groups else {(): summary}).items():
        order = ranking["configuration"].to_list()
        scores, group = score_matrix(own_cells[key], order), ranking.select(groups).head(1)
        test = {
            "instances": len(scores),
            "configurations": len(order),
            "p": statistics.friedman(scores) if len(scores) else 1.0,
        }
        for tables, table in ((pairs, compare_pairs(scores, order)), (friedman, pl.DataFrame(test))):
            tables.append(group.join(table, how="cross") if groups else table)
    counters = mean_counters(runs, groups)
    return Comparison(
        summary, pl.concat(pairs), pl.concat(friedman), counters.sort(groups) if groups else counters, caveats(results)
    )


def _grouped(results: Results, by: list[str]) -> tuple[pl.DataFrame, list[str]]:
    """The runs with a column for each feature in `by`, and their configurations pooled by its parameters."""
    instances, configurations = results.instances, results.configurations
    features = [
        {**json.loads(text), "problem": problem, "n": n}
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
