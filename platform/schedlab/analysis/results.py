"""Stored runs set against what was planned, so that a missing run is a row too."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from schedlab.analysis.labels import KEY, labelled
from schedlab.analysis.scoring import scored
from schedlab.store.experiment import Experiment
from schedlab.store.manifest import INSTANCES, Manifest
from schedlab_instances.catalogue.locations import locate_one
from schedlab_instances.catalogue.reference_tables import read_references
from schedlab_instances.model.errors import InputError

_IDENTITY = ["instance_hash", "setting_hash", "seed"]
_CELL = ["instance", *_IDENTITY[:2], *KEY[1:]]
_MEASURES = ["status", "objective", "bound", "seconds", "code_version", "cpu"]
_DESCRIPTION = ["instance", "problem", "n", "features", "solver", "params", "time_limit"]


@dataclass(frozen=True)
class Results:
    name: str
    runs: pl.DataFrame  # configuration, instance, seed, the measures, and the columns of `scoring`
    configurations: pl.DataFrame  # configuration, and KEY
    instances: pl.DataFrame  # as in the manifest
    outside_plan: int  # stored runs left out


@dataclass(frozen=True)
class _Part:
    """What all seeds share is held once, in a cell, so that a million runs take little memory."""

    cells: pl.DataFrame  # `cell`, which is the row number, and _CELL
    runs: pl.DataFrame  # cell, seed and the measures
    instances: pl.DataFrame
    outside_plan: int = 0

    def identities(self) -> pl.DataFrame:
        return self.runs.join(self.cells, on="cell").select(_IDENTITY).unique()


def load_results(
    experiments: Sequence[Experiment],
    *,
    everything: bool = False,
    details: Sequence[str] = (),
    reference: str | Path | None = None,
) -> Results:
    """The runs of each experiment's latest spec, or with `everything` all that are stored."""
    parts = [_load_one(experiment, everything, [*_MEASURES, *details]) for experiment in experiments]
    # Experiments are told apart only if they hold the same run, as they do before and after a change of code.
    overlap = len(parts) > 1 and pl.concat(part.identities() for part in parts).is_duplicated().any()
    cells = pl.concat(
        part.cells.with_columns(experiment=pl.lit(name if overlap else ""), part=index)
        for index, (part, name) in enumerate(zip(parts, _names(experiments), strict=True))
    )
    instances = pl.concat(part.instances for part in parts).sort(pl.col("reference").is_null(), maintain_order=True)
    instances = instances.unique(["instance", "instance_hash"], keep="first", maintain_order=True)
    if namesakes := instances.filter(pl.col("instance").is_duplicated())["instance"].to_list():
        unique_name = pl.when(pl.col("instance").is_in(namesakes)).then(
            pl.format("{}@{}", "instance", pl.col("instance_hash").str.head(6))
        )
        cells, instances = (
            frame.with_columns(instance=unique_name.otherwise("instance")) for frame in (cells, instances)
        )
    if reference is not None:
        instances = _with_references(instances, Path(reference))
    configurations = labelled(cells)
    cells = cells.join(configurations, on=KEY, nulls_equal=True, maintain_order="left")
    runs = pl.concat(
        cells.filter(part=index).select("configuration", "instance")[part.runs["cell"]].hstack(part.runs.drop("cell"))
        for index, part in enumerate(parts)
    )
    runs = pl.concat([runs, _absent_runs(cells, configurations, instances)], how="diagonal")
    name = " + ".join(experiment.name for experiment in experiments)
    return Results(name, scored(runs, instances), configurations, instances, sum(part.outside_plan for part in parts))


def _names(experiments: Sequence[Experiment]) -> list[str]:
    names = [experiment.name for experiment in experiments]
    return names if len(set(names)) == len(names) else [str(experiment.folder) for experiment in experiments]


def _load_one(experiment: Experiment, everything: bool, measures: list[str]) -> _Part:
    manifest = experiment.manifest()
    everything |= manifest is None
    stored = experiment.runs([*_IDENTITY, *measures, *(_DESCRIPTION if everything else ())])
    parts = []
    if manifest:
        planned, is_planned = _planned(manifest, stored, measures)
        parts, stored = [planned], stored.filter(~is_planned)
    if everything:
        parts.append(_unplanned(stored, measures, first_cell=sum(part.cells.height for part in parts)))
    return _Part(
        pl.concat(part.cells for part in parts),
        pl.concat(part.runs for part in parts),
        pl.concat(part.instances for part in parts),
        0 if everything else stored.height,
    )


def _planned(manifest: Manifest, stored: pl.DataFrame, measures: list[str]) -> tuple[_Part, pl.Series]:
    """Every planned run, and which of the stored rows are among them."""
    cells = manifest.cells().select(_CELL).with_row_index("cell")
    found = stored.lazy().with_row_index("row").join(cells.lazy(), on=_IDENTITY[:2]).select("cell", "seed", "row")
    grid = cells.lazy().select("cell").join(manifest.seed_frame().lazy(), how="cross", maintain_order="left_right")
    rows = grid.join(found, on=["cell", "seed"], how="left", maintain_order="left").collect(engine="streaming")
    runs = rows.drop("row").hstack(stored.select(pl.col(measures).gather(rows["row"])))
    is_planned = pl.repeat(False, stored.height, eager=True).scatter(rows["row"].drop_nulls(), True)
    return _Part(cells, runs.with_columns(pl.col("status").fill_null("missing")), manifest.instances), is_planned


def _unplanned(stored: pl.DataFrame, measures: list[str], first_cell: int) -> _Part:
    cells = stored.select(_CELL).unique(maintain_order=True).with_row_index("cell", first_cell)
    runs = stored.join(cells, on=_CELL, nulls_equal=True, maintain_order="left").select("cell", "seed", *measures)
    described = stored.select("instance", "instance_hash", "problem", "n", "features").unique(maintain_order=True)
    return _Part(cells, runs, pl.concat([pl.DataFrame(schema=INSTANCES), described], how="diagonal"))


def _with_references(instances: pl.DataFrame, path: Path) -> pl.DataFrame:
    table = read_references(locate_one(str(path)))
    if not table.keys() & set(instances["instance"]):
        raise InputError(f"{path}: names none of the instances, such as {instances['instance'][0]}")
    values = [table.get(name, (None, None))[:2] for name in instances["instance"]]
    columns = ("reference", "reference_bound")
    return instances.with_columns(
        pl.DataFrame(values, schema=dict.fromkeys(columns, pl.Float64), orient="row"),
        reference_source=pl.lit(path.name),
    )


def _absent_runs(cells: pl.DataFrame, configurations: pl.DataFrame, instances: pl.DataFrame) -> pl.DataFrame:
    """A configuration that never met an instance of its problem gets one missing run there."""
    pair = ["configuration", "instance"]
    possible = configurations.join(instances.select("instance", "problem"), on="problem").select(pair)
    return possible.join(cells, on=pair, how="anti").with_columns(status=pl.lit("missing"))
