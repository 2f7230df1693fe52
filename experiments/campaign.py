"""Close as many instances of a public set as possible with `exact`: growing time limits, the smallest gaps first.

python experiments/campaign.py cesaret --limits 10 60 600 3600 --workers 2
python experiments/record_best.py results/campaign-cesaret-*s

Each limit is one experiment, and takes the instances that the shorter limits left open. Stop it at any time: the same
command goes on where it was. The first limit takes every instance, or with --open those without a shipped proof.
A shipped proof counts only if it names the version of its code.
"""

import argparse
import json
import math
from pathlib import Path
from typing import NamedTuple

import polars as pl

import schedlab
from schedlab_instances.catalogue.best_known import best_known
from schedlab_instances.catalogue.locations import locate
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.reading import read_instances

# The engine orders a sweep's runs in its own way, so instances join it in batches that may take about this long.
BATCH_SECONDS, LEAST_BATCH_PER_WORKER = 1200, 4


class Member(NamedTuple):
    entry: str  # as a spec names it
    shipped_gap: float
    is_proved: bool


def relative_gap(value: float, bound: float | None) -> float:
    return math.inf if bound is None else abs(value - bound) / (max(abs(value), abs(bound)) or 1)


def member(public_set: str, path: Path, named: NamedInstance) -> Member:
    record, (_, mark, number) = best_known(named), named.name.partition("#")
    gap = relative_gap(record.value, record.bound) if record else math.inf
    return Member(f"{public_set}:{path.name}{mark}{number}", gap, bool(record and record.code_version and gap == 0))


def stored_gaps(folder: Path) -> dict[str, float]:
    """By instance, the gap that its run left; infinite for a run that failed."""
    if not any(folder.glob("runs/*.parquet")):
        return {}
    runs = schedlab.load_runs(folder).sort(pl.col("status") != "failed")
    rows = runs.select("instance", "objective", "bound").iter_rows()
    return {name: relative_gap(value, bound) for name, value, bound in rows}


def sweep(folder: Path, entries: list[str], limit: float, options: argparse.Namespace) -> None:
    spec = folder.parent / f"{folder.name}.toml"
    spec.parent.mkdir(parents=True, exist_ok=True)
    spec.write_text(
        f"name = {json.dumps(folder.name)}\ninstances = {json.dumps(entries, indent=4)}\ntime_limit = {limit}\n\n"
        f'[[solver]]\nname = "exact"\nparams = {{ memory = {options.memory} }}\n'
    )
    schedlab.run(spec, out=folder.parent, workers=options.workers, address=options.address, mlflow=False)


def main(options: argparse.Namespace) -> None:
    public_set, _, pattern = options.instances.partition(":")
    paths = locate(f"{public_set}:{pattern or '*'}")
    members = {named.name: member(public_set, path, named) for path in paths for named in read_instances(path)}
    gaps = {name: one.shipped_gap for name, one in members.items()}
    still_open = [name for name, one in members.items() if not (options.open and one.is_proved)]
    for limit in sorted(options.limits):
        folder = options.out / f"campaign-{public_set}-{limit:g}s"
        batch = options.workers * max(LEAST_BATCH_PER_WORKER, round(BATCH_SECONDS / limit))
        stored = stored_gaps(folder)
        done = [name for name in stored if name in members]
        waiting = sorted((name for name in still_open if name not in stored), key=gaps.__getitem__)
        for first in range(0, len(waiting), batch):
            sweep(folder, [members[name].entry for name in done + waiting[: first + batch]], limit, options)
        gaps |= stored_gaps(folder)
        still_open = [name for name in still_open if gaps[name] > 0]
        print(f"{limit:g} s: {len(members) - len(still_open):,} of {len(members):,} closed")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("instances", help="a public set, or some of its files, as in 'cesaret:*_50orders_*'")
    parser.add_argument("--limits", type=float, nargs="+", default=[10, 60, 600, 3600], help="in seconds")
    parser.add_argument("--open", action="store_true", help="leave out the instances with a shipped proof")
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--address", help="of a Ray cluster")
    parser.add_argument("--memory", type=float, default=4.0, help="GiB for each run")
    parser.add_argument("--out", type=Path, default=Path("results"))
    main(parser.parse_args())
