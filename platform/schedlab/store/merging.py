"""Joining the stores of several sites."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from schedlab.files import write_atomically
from schedlab.store.experiment import Experiment
from schedlab.store.manifest import Manifest
from schedlab.store.origin import Origin
from schedlab.store.writer import compact
from schedlab_instances.model.errors import InputError


def merge(sources: Sequence[str | Path], into: str | Path) -> int:
    """Add the runs that `into` lacks, and return how many. A finished run replaces a failed one.

    The sources stay as they are. Where several hold the same run, the first one's row is kept.
    """
    target = Experiment(Path(into))
    others = [Experiment.existing(source) for source in sources]
    others = [other for other in others if other.folder.resolve() != target.folder.resolve()]
    with target.writing():
        stores = [target, *others]
        manifests = [manifest for store in stores if (manifest := store.manifest())]
        joined = _join_plans(manifests) if manifests else None
        origin = _join_origins([Origin.load(store) for store in stores if store.parts.hold_rows()])
        held = pl.concat(
            store.runs(["run_id", "status"]).with_columns(store=pl.lit(index)) for index, store in enumerate(stores)
        )
        chosen = held.sort(pl.col("status") == "failed", "store").unique("run_id", keep="first")
        origin.save(target)
        target.set_aside(held.filter(store=0).join(chosen.filter(store=0), on="run_id", how="anti")["run_id"])
        for index, other in enumerate(others, 1):
            wanted = chosen.filter(store=index)["run_id"].implode()
            for _, table in other.parts.tables(None, other.on_damage):
                if (keep := pl.Series(table["run_id"]).is_in(wanted)).any():
                    target.parts.add(table.filter(keep.to_arrow()))
            if other.spec_copy.is_file() and not target.spec_copy.exists():
                write_atomically(target.spec_copy, other.spec_copy.read_bytes())
        _join_decisions(target, others)
        if joined:
            joined.save(target.folder)
        compact(target.parts)
    return chosen.filter(pl.col("store") > 0).height


def _join_decisions(target: Experiment, others: list[Experiment]) -> None:
    """Without them, a merged tuning might not replay on another machine. Each line names what it follows from."""
    files = [store.decisions for store in (target, *others) if store.decisions.is_file()]
    lines = dict.fromkeys(line for file in files for line in file.read_bytes().splitlines())
    if lines:
        write_atomically(target.decisions, b"".join(line + b"\n" for line in lines))


def _join_origins(origins: list[Origin]) -> Origin:
    """Where the stores began with different defaults, the first one's hold, as with rows."""
    defaults = {solver: values for origin in reversed(origins) for solver, values in origin.defaults.items()}
    return Origin(defaults, origins[0].rules) if origins else Origin()


def _join_plans(manifests: list[Manifest]) -> Manifest:
    instances = pl.concat(manifest.instances for manifest in manifests)
    instances = instances.sort(pl.col("reference").is_null(), maintain_order=True)
    instances = instances.unique(["instance", "instance_hash"], keep="first", maintain_order=True)
    if clashes := instances.filter(pl.col("instance").is_duplicated())["instance"].to_list():
        raise InputError(f"the stores hold different instances under the name '{clashes[0]}'; nothing was merged")
    settings = pl.concat(manifest.settings for manifest in manifests).unique(maintain_order=True)
    return Manifest(instances, settings, sorted({seed for manifest in manifests for seed in manifest.seeds}))
