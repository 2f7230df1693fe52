"""The runs of one or several experiments, each with its configuration, its instance and its gap."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from schedlab.analysis.labels import KEY, labelled, with_variants
from schedlab.analysis.planned import Part, load_part
from schedlab.analysis.scoring import scored
from schedlab.store.experiment import Experiment
from schedlab_instances.catalogue.locations import locate_one
from schedlab_instances.catalogue.reference_tables import read_references
from schedlab_instances.model.errors import InputError

DETAILS = ("trace", "counters", "error", "run_id")  # the further columns that a report needs


@dataclass(frozen=True)
class Results:
    name: str
    runs: pl.DataFrame  # configuration, instance, seed, the measures, and the columns of `scoring`
    configurations: pl.DataFrame  # configuration, and KEY
    instances: pl.DataFrame  # as in the manifest, one row for each content
    left_out: pl.DataFrame  # the stored runs outside the plan
    copies: list[tuple[str, str]]  # the name of each copy of an instance, and the name under which it counts


def load_results(
    experiments: Sequence[Experiment],
    *,
    everything: bool = False,
    details: Sequence[str] = (),
    reference: str | Path | None = None,
) -> Results:
    """The runs of each experiment's latest spec, or with `everything` all that are stored."""
    parts = [load_part(experiment, everything, details) for experiment in experiments]
    instances = pl.concat(part.instances for part in parts)
    if reference is not None:
        instances = _with_references(instances, Path(reference))
    instances, copies = _one_per_content(instances)

    cells = _cells(parts, _names(experiments))
    cells = cells.drop("instance").join(
        instances.select("instance_hash", "instance"), on="instance_hash", maintain_order="left"
    )
    configurations = labelled(cells)
    cells = cells.join(configurations, on=KEY, nulls_equal=True, maintain_order="left")
    runs = pl.concat(
        cells.filter(part=index).select("configuration", "instance")[part.runs["cell"]].hstack(part.runs.drop("cell"))
        for index, part in enumerate(parts)
    )
    if copies:  # they share their runs, or repeat them
        is_first = pl.struct("configuration", "instance", "seed").is_first_distinct()
        runs = runs.filter(is_first)
    runs = pl.concat([runs, _absent_runs(cells, configurations, instances)], how="diagonal")
    name = " + ".join(experiment.name for experiment in experiments)
    left_out = pl.concat((part.left_out for part in parts), how="diagonal")
    return Results(name, scored(runs, instances), configurations, instances, left_out, copies)


def _cells(parts: list[Part], names: list[str]) -> pl.DataFrame:
    """All parts' cells, with the columns of KEY.

    Experiments are told apart only where they must be: if they hold the same run, as they do before and after a
    change of code, or different programs under one name.
    """
    cells = pl.concat(part.cells.with_columns(part=index) for index, part in enumerate(parts))
    pooled = with_variants(cells.with_columns(experiment=pl.lit("")))
    if len(parts) == 1:
        return pooled
    if pooled["variant"].max() == 1 and not pl.concat(part.identities() for part in parts).is_duplicated().any():
        return pooled
    return with_variants(cells.with_columns(experiment=pl.col("part").replace_strict(dict(enumerate(names)))))


def _names(experiments: Sequence[Experiment]) -> list[str]:
    names = [experiment.name for experiment in experiments]
    return names if len(set(names)) == len(names) else [str(experiment.folder) for experiment in experiments]


def _one_per_content(instances: pl.DataFrame) -> tuple[pl.DataFrame, list[tuple[str, str]]]:
    """Copies count once, under a name that has a reference if any has. Different contents get different names."""
    named = instances.sort(pl.col("reference").is_null(), maintain_order=True)
    named = named.unique(["instance", "instance_hash"], keep="first", maintain_order=True)
    is_first = pl.col("instance_hash").is_first_distinct()
    copies = named.with_columns(kept=pl.first("instance").over("instance_hash")).filter(~is_first)
    with_hash = pl.format("{}@{}", "instance", pl.col("instance_hash").str.head(6))
    unique_name = pl.when(pl.col("instance").is_duplicated()).then(with_hash).otherwise("instance")
    return named.filter(is_first).with_columns(instance=unique_name), copies.select("instance", "kept").rows()


def _with_references(instances: pl.DataFrame, path: Path) -> pl.DataFrame:
    table = read_references(locate_one(str(path)))
    if not table.keys() & set(instances["instance"]):
        raise InputError(f"{path}: names none of the instances, such as {instances['instance'][0]}")
    entries = [table.get(name) for name in instances["instance"]]
    rows = [(entry.value, entry.bound, entry.source or path.name) if entry else (None,) * 3 for entry in entries]
    schema = pl.Schema({"reference": pl.Float64, "reference_bound": pl.Float64, "reference_source": pl.String})
    return instances.with_columns(pl.DataFrame(rows, schema=schema, orient="row"))


def _absent_runs(cells: pl.DataFrame, configurations: pl.DataFrame, instances: pl.DataFrame) -> pl.DataFrame:
    """A configuration that never met an instance of its problem gets one missing run there."""
    pair = ["configuration", "instance"]
    possible = configurations.join(instances.select("instance", "problem"), on="problem").select(pair)
    return possible.join(cells, on=pair, how="anti").with_columns(status=pl.lit("missing"))
