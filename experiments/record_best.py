"""Add the records in some experiments to the best known values that schedlab ships.

python experiments/record_best.py DIR/NAME...
Only runs of schedlab's own solvers count, and each schedule is checked again. The experiments' sets must be at hand.
"""

import json
import math
import sys
from pathlib import Path
from typing import Any

import polars as pl

import schedlab
from schedlab_instances import catalogue
from schedlab_instances.catalogue.best_known import BestKnown, records_by_set, records_of
from schedlab_instances.catalogue.locations import locate, natural_order
from schedlab_instances.catalogue.sets import SETS
from schedlab_instances.model.checker import check
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.reading import read_instances
from schedlab_solvers.registry import solver_names

FOLDER = Path(catalogue.__file__).with_name("best")
BOUND_DECIMALS = 4


def record_of(named: NamedInstance, run: dict[str, Any]) -> BestKnown:
    machines = range(1, named.instance.machines + 1)
    operations = sorted(run["schedule"], key=lambda operation: (operation["start"], operation["end"]))
    lanes = [[one["job"] for one in operations if one["machine"] == machine] for machine in machines]
    sequence = lanes[0] if all(lane == lanes[0] for lane in lanes) else lanes
    origin = (run["solver"], run["seed"], round(run["seconds"], 2), run["code_version"])
    record = BestKnown(named.name, named.content_hash(), 0, None, sequence, *origin)
    value = named.units.objective(round(check(named.instance, record.schedule(named)), 8))
    return record._replace(value=value, bound=value if run["status"] == "optimal" else loosely(named, run["bound"]))


def loosely(named: NamedInstance, bound: float | None) -> float | None:
    """Rounded so that it stays valid."""
    away = math.ceil if named.instance.maximise else math.floor
    return None if bound is None else away(bound * 10**BOUND_DECIMALS) / 10**BOUND_DECIMALS


def best_of(named: NamedInstance, records: list[BestKnown]) -> BestKnown:
    """The best schedule with the best bound. Of equal bounds, that of the latest known run."""
    sign = -1 if named.instance.maximise else 1
    best = min(records, key=lambda record: (sign * record.value, record.solver is None))
    bounded = [record for record in reversed(records) if record.bound is not None]
    if not bounded:
        return best._replace(instance=named.name)
    proof = max(bounded, key=lambda record: round(sign * record.bound, 6))
    if sign * (proof.bound - best.value) > 1e-3:
        sys.exit(f"{named.name}: the bound {proof.bound} of {proof.solver} cuts off the checked value {best.value}")
    bound = best.value if sign * (best.value - proof.bound) < 1e-6 else proof.bound
    return proof._replace(instance=named.name, value=best.value, bound=bound, sequence=best.sequence)


def update(name: str, runs: dict[str, list[dict[str, Any]]], instance_names: set[str]) -> None:
    file = FOLDER / f"{name}.jsonl"
    records = {record.instance: record for record in records_of(name)} if file.exists() else {}
    stems = {instance.partition("#")[0] for instance in instance_names}
    shares_content = any(record.content in runs for record in records.values())
    if not shares_content and not any({Path(path).stem, path} & stems for path in SETS[name].instance_files()):
        return
    for named in (named for path in locate(f"{name}:*") for named in read_instances(path)):
        known = [
            *records_by_set(named).values(),
            *(record_of(named, run) for run in runs.get(named.content_hash(), [])),
        ]
        if known:
            records[named.name] = best_of(named, known)
    with file.open("w", encoding="utf-8") as listing:
        for instance in sorted(records, key=natural_order):
            fields = {
                key: value for key, value in records[instance]._asdict().items() if value is not None or key == "bound"
            }
            print(json.dumps(fields, separators=(",", ":")), file=listing)
    print(f"{name}: {len(records)} records, {sum(one.bound == one.value for one in records.values())} proved")


def main(folders: list[str]) -> None:
    own = [name for names in solver_names().values() for name in names]
    runs = pl.concat(map(schedlab.load_runs, folders)).filter(pl.col("solver").is_in(own), pl.col("status") != "failed")
    by_content = runs.sort("finished_at").drop("trace").rows_by_key("instance_hash", named=True)
    for name in SETS:
        update(name, by_content, set(runs["instance"]))


if __name__ == "__main__":
    main(sys.argv[1:])
