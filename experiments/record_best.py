"""Add the records in some experiments to the best known values that schedlab ships.

python experiments/record_best.py DIR/NAME...
Only runs of schedlab's own solvers count, and each schedule is checked again. All public sets must be at hand.
"""

import json
import sys
from pathlib import Path
from typing import Any

import polars as pl

import schedlab
from schedlab_instances import catalogue
from schedlab_instances.catalogue.best_known import BestKnown, best_known
from schedlab_instances.catalogue.locations import locate
from schedlab_instances.catalogue.sets import SETS
from schedlab_instances.model.checker import check
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.reading import read_instances
from schedlab_solvers.registry import solver_names


def improved(named: NamedInstance, runs: list[dict[str, Any]]) -> BestKnown | None:
    known = best_known(named)
    records = [known] if known else []
    for run in runs:
        # No public set has setups on several machines, so the first machine's sequence serves all.
        sequence = [operation["job"] for operation in run["schedule"] if operation["machine"] == 1]
        record = BestKnown(named.name, named.content_hash(), 0, run["bound"], sequence)
        records.append(
            record._replace(value=named.units.objective(round(check(named.instance, record.schedule(named)), 8)))
        )
    if not records:
        return None
    sign = -1 if named.instance.maximise else 1
    best = min(records, key=lambda record: sign * record.value)
    bound = max(
        (record.bound for record in records if record.bound is not None), key=lambda value: sign * value, default=None
    )
    if bound is not None:
        bound = best.value if sign * (best.value - bound) < 1e-6 else round(bound - sign * 5e-5, 4)
    return best._replace(bound=bound)


def main(folders: list[str]) -> None:
    own = [name for names in solver_names().values() for name in names]
    runs = pl.concat(map(schedlab.load_runs, folders)).filter(pl.col("solver").is_in(own), pl.col("status") != "failed")
    by_instance = runs.select("instance_hash", "schedule", "bound").rows_by_key("instance_hash", named=True)
    for name in SETS:
        members = (named for path in locate(f"{name}:*") for named in read_instances(path))
        records = [
            record for named in members if (record := improved(named, by_instance.get(named.content_hash(), [])))
        ]
        lines = (json.dumps(record._asdict(), separators=(",", ":")) + "\n" for record in records)
        Path(catalogue.__file__).with_name("best").joinpath(f"{name}.jsonl").write_text("".join(lines))
        print(f"{name}: {len(records)} records, {sum(record.bound == record.value for record in records)} proved")


if __name__ == "__main__":
    main(sys.argv[1:])
