"""Solvers' counters, averaged."""

import json
from collections.abc import Sequence

import polars as pl

WARNING = "warning: "  # a counter of this name is a warning about its run, and belongs among the caveats


def mean_counters(runs: pl.DataFrame, groups: Sequence[str] = ()) -> pl.DataFrame:
    """A column for each counter. `X_objective` becomes the gap `X_gap`, and `X_skipped` a percentage of X."""
    counted = runs.drop_nulls("counters")
    names = _names(counted["counters"])
    keys = [*groups, "configuration"]
    if not names:
        return runs.select(keys).unique(maintain_order=True)
    values = pl.col("counters").str.json_decode(pl.Struct(dict.fromkeys(names, pl.Float64)))
    values = values.struct.rename_fields(list(map(str, range(len(names)))))  # polars reads * and ^x$ as patterns
    means: dict[str, pl.Expr] = {}
    for name in names:
        column, mean = _mean(name, names)
        while column in means or column in keys:  # a user's counter may have any name
            column += "_"
        means[column] = mean
    return counted.with_columns(values).group_by(keys, maintain_order=True).agg(**means)


def _names(counters: pl.Series) -> list[str]:
    """Runs may differ in their counters. With the values blanked, few texts are left to parse."""
    shapes = counters.str.replace_all(r'": [-+.\w]+([,}])', '": 0$1').unique(maintain_order=True)
    names = dict.fromkeys(name for text in sorted(shapes, key=len, reverse=True) for name in json.loads(text))
    return [name for name in names if not name.startswith(WARNING)]


def _mean(name: str, names: list[str]) -> tuple[str, pl.Expr]:
    def counter(wanted: str) -> pl.Expr:
        return pl.col("counters").struct.field(str(names.index(wanted)))

    value, target = counter(name), pl.col("target")
    if name.endswith("_objective"):
        gap = pl.when(target != 0).then(100 * pl.col("sign") * (value - target) / target.abs())
        return name.removesuffix("objective") + "gap", gap.mean()
    if name.endswith("_skipped") and (whole := name.removesuffix("_skipped")) in names:
        return f"{name}_percent", (100 * value / counter(whole)).fill_nan(None).mean()
    return name, value.mean()
