"""The gaps of Teixeira, Kramer and Subramanian: the distance below the early upper bound, in percent of that bound.

python experiments/papers/acceptance-ils-gaps.py DIR/NAME
`early` is the gap of the schedules that were published with those bounds, which the paper lists as tabu search.
"""

import sys
from importlib.resources import files

import polars as pl

import schedlab


def gap(value: str) -> pl.Expr:
    return (100 * (1 - pl.col(value) / pl.col("bound"))).mean().round(2)


def main(folder: str) -> None:
    table = files("schedlab_instances.catalogue") / "published" / "cesaret-early.csv"
    early = pl.read_csv(table.read_bytes(), comment_prefix="#")
    runs = schedlab.load_runs(folder).filter(pl.col("status") != "failed")
    by_instance = runs.group_by("instance").agg(best=pl.max("objective"), mean=pl.mean("objective"))
    by_size = (
        by_instance.join(early, on="instance")
        .group_by(n=pl.col("instance").str.extract(r"_(\d+)orders").cast(int))
        .agg(instances=pl.len(), early=gap("value"), best_run=gap("best"), mean_run=gap("mean"))
    )
    print(by_size.sort("n").write_csv(), end="")


if __name__ == "__main__":
    main(sys.argv[1])
