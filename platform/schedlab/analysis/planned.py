"""One experiment's stored runs set against its plan, so that a missing run is a row too."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl
import pyarrow as pa

from schedlab.analysis.counters import WARNING
from schedlab.store.experiment import Experiment
from schedlab.store.manifest import INSTANCES, Manifest
from schedlab.store.schema import RUNS

_IDENTITY = ["instance_hash", "setting_hash", "seed"]
_CELL = ["instance", *_IDENTITY[:2], "problem", "n", "solver", "params", "time_limit"]
_MEASURES = ["status", "objective", "bound", "seconds", "cpu_seconds", "code_version", "cpu"]
_DESCRIPTION = ["instance", "problem", "n", "features", "params"]
_NO_TEXT = pl.lit(None, pl.String)


@dataclass(frozen=True)
class Part:
    """What all seeds share is held once, in a cell, so that a million runs take little memory."""

    cells: pl.DataFrame  # `cell`, which is the row number, _CELL and `source`
    runs: pl.DataFrame  # cell, seed, the measures, and `warnings`: the counters of a run that has a warning
    instances: pl.DataFrame
    left_out: pl.DataFrame  # the stored rows outside the plan

    def identities(self) -> pl.DataFrame:
        return self.runs.join(self.cells, on="cell").select(_IDENTITY).unique()


def load_part(experiment: Experiment, everything: bool, details: Sequence[str]) -> Part:
    manifest = experiment.manifest()
    everything |= manifest is None
    columns = [*_IDENTITY, "solver", "time_limit", *_MEASURES, *details, *(_DESCRIPTION if everything else ())]
    stored = _stored(experiment, columns)
    measures = [*_MEASURES, *details, "warnings"]
    if manifest is None:
        return _unplanned(stored, measures, first_cell=0)
    planned = _planned(manifest, stored, measures)
    if not everything:
        return planned
    others = _unplanned(_described_as_planned(planned.left_out, planned.cells), measures, planned.cells.height)
    return Part(
        pl.concat([planned.cells, others.cells]),
        pl.concat([planned.runs, others.runs]),
        pl.concat([planned.instances, others.instances]),
        others.left_out,
    )


def _stored(experiment: Experiment, columns: list[str]) -> pl.DataFrame:
    """The rows, with `warnings`. They are read file by file, as all runs' counters take much memory."""
    has_warning = pl.col("counters").str.contains(f'"{WARNING}', literal=True)
    read = list(dict.fromkeys([*columns, "counters"]))

    def slim(table: pa.Table) -> pl.DataFrame:
        frame = pl.DataFrame(table)
        is_warned = frame.select(has_warning.any()).item()
        return frame.select(*columns, warnings=pl.when(has_warning).then("counters") if is_warned else _NO_TEXT)

    while True:
        try:
            frames = [slim(table) for _, table in experiment.parts.tables(read, experiment.on_damage)]
            return pl.concat([slim(RUNS.empty_table().select(read)), *frames], rechunk=False)
        except FileNotFoundError as error:  # a running driver has replaced a file
            if Path(error.filename).is_symlink():
                raise


def _planned(manifest: Manifest, stored: pl.DataFrame, measures: list[str]) -> Part:
    # A merged plan may hold a setting twice: with its source, and from an older store without.
    cells = manifest.cells().group_by(_CELL, maintain_order=True).agg(pl.max("source")).with_row_index("cell")
    found = stored.lazy().with_row_index("row").join(cells.lazy(), on=_IDENTITY[:2]).select("cell", "seed", "row")
    grid = cells.lazy().select("cell").join(manifest.seed_frame().lazy(), how="cross", maintain_order="left_right")
    rows = grid.join(found, on=["cell", "seed"], how="left", maintain_order="left").collect(engine="streaming")
    runs = rows.drop("row").hstack(stored.select(pl.col(measures).gather(rows["row"])))
    runs = runs.with_columns(pl.col("status").fill_null("missing"))
    is_planned = pl.repeat(False, stored.height, eager=True).scatter(rows["row"].drop_nulls(), True)
    return Part(cells, runs, manifest.instances, stored.filter(~is_planned))


def _described_as_planned(stored: pl.DataFrame, cells: pl.DataFrame) -> pl.DataFrame:
    """An older row may spell the same setting differently, as when its solver has since gained a parameter."""
    spellings = cells.select("setting_hash", "params").unique(maintain_order=True)
    is_known = pl.struct("setting_hash", "params").is_in(spellings.to_struct().implode())
    first = spellings.unique("setting_hash", keep="first")
    planned = pl.col("setting_hash").replace_strict(*first, default=pl.col("params"), return_dtype=pl.String)
    return stored.with_columns(params=pl.when(is_known).then("params").otherwise(planned))


def _unplanned(stored: pl.DataFrame, measures: list[str], first_cell: int) -> Part:
    cells = stored.select(*_CELL, source=_NO_TEXT).unique(maintain_order=True).with_row_index("cell", first_cell)
    runs = stored.join(cells, on=_CELL, nulls_equal=True, maintain_order="left").select("cell", "seed", *measures)
    described = stored.select("instance", "instance_hash", "problem", "n", "features").unique(maintain_order=True)
    return Part(cells, runs, pl.concat([pl.DataFrame(schema=INSTANCES), described], how="diagonal"), stored.clear())
