"""What the gaps are measured to: each instance's target, where it comes from, and whether a run has beaten it."""

import polars as pl

from schedlab.analysis.results import Results
from schedlab.analysis.scoring import CHECKED, tolerance

_FOUND_HERE = "the best found here"
_MOST_SOURCES = 4


def targets(results: Results) -> pl.DataFrame:
    """A row for each instance. `proved` says that its target is an optimum, by the source's bound or by a run's."""
    is_proof = (pl.col("status") == "optimal") & (pl.col("excess") == 0)
    best = pl.col("sign") * (pl.col("sign") * pl.col("objective")).min()
    found = results.runs.group_by("instance").agg(
        pl.first("target"),
        proved_here=is_proof.any(),
        best_found=best.first(),
        new_best=(CHECKED & (pl.col("excess") < 0)).any(),
    )
    reference = pl.col("reference")
    meets_bound = (reference - pl.col("reference_bound")).abs() <= tolerance(reference)
    source = pl.when(reference.is_null()).then(pl.lit(_FOUND_HERE)).otherwise("reference_source")
    return results.instances.join(found, on="instance", maintain_order="left").select(
        "instance",
        "target",
        source.fill_null("the spec's reference").alias("source"),
        ((meets_bound.fill_null(False) | pl.col("proved_here")) & ~pl.col("new_best")).alias("proved"),
        "best_found",
        "new_best",
    )


def describe_targets(table: pl.DataFrame) -> str:
    """One sentence on a table of `targets`."""
    table = table.drop_nulls("target")
    if table.is_empty():
        return "No instance has a target yet."
    sources = table.group_by("source").len().sort("len", "source", descending=[True, False]).rows()
    named = [f"{count:,} from {source}" for source, count in sources[:_MOST_SOURCES]]
    if others := sum(count for _, count in sources[_MOST_SOURCES:]):
        named.append(f"{others:,} from other sources")
    if [source for source, _ in sources] == [_FOUND_HERE]:
        named = ["the best values found here"]
    proved, beaten = table["proved"].sum(), table["new_best"].sum()
    return (
        f"Targets: {'; '.join(named)}. Proved optimal: {proved:,} of {table.height:,}."
        + f" New best values: {beaten:,}." * bool(beaten)
    )
