"""Runs that a store holds twice, as it does when it was copied over an earlier copy of itself."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import polars as pl
import pyarrow as pa

ReadFiles = Callable[[Sequence[str]], Iterator[tuple[Path, pa.Table]]]


def surplus_rows(read: ReadFiles) -> dict[Path, list[int]]:
    """By file, the rows that repeat a run. A finished row is kept before a failed one, then the latest."""
    # Nearly every store is free of doubles, and hashes show that in little memory.
    hashes = [pl.Series(table["run_id"]).hash() for _, table in read(["run_id"])]
    if not hashes or pl.concat(hashes).n_unique() == sum(map(len, hashes)):
        return {}
    files = dict(read(["run_id", "status", "finished_at"]))
    rows = pl.concat(
        pl.DataFrame(table).with_row_index("row").with_columns(file=index) for index, table in enumerate(files.values())
    )
    ranked = rows.sort(pl.col("status") == "failed", "finished_at", descending=[False, True], maintain_order=True)
    surplus = ranked.filter(~pl.col("run_id").is_first_distinct()).group_by("file").agg("row")
    paths = list(files)
    return {paths[file]: indices for file, indices in surplus.iter_rows()}


def without_rows(table: pa.Table, indices: list[int]) -> pa.Table:
    return table.filter(pl.repeat(True, len(table), eager=True).scatter(indices, False).to_arrow())
