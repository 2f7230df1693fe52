"""The warm demo's wall time against the first release's: `python demo_time.py [ROUNDS]`, on an idle machine.

Each round runs both, with and without MLflow, into an empty results folder. They take turns to go first, since a
machine's speed drifts. Both run the release's spec, and the solving is shown too, as today's defaults may differ.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from statistics import median

import polars as pl
from release import release_environment, release_folder

SPEC = release_folder() / "platform/schedlab/cli/starter.toml"
VERSIONS = {"release": release_environment(), "today": dict(os.environ)}
MODES = ("--mlflow", "--no-mlflow")


def demo(version: str, mode: str) -> tuple[float, float]:
    """The seconds until the command returns, and the CPU seconds of its runs."""
    environment = {name: value for name, value in VERSIONS[version].items() if name != "PYTHONDONTWRITEBYTECODE"}
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "schedlab", "run", str(SPEC), mode]
        began = time.perf_counter()
        subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
        seconds = time.perf_counter() - began
        return seconds, float(pl.read_parquet(f"{folder}/results/first/runs/*.parquet")["cpu_seconds"].sum())


def main(rounds: int) -> None:
    for version in VERSIONS:
        demo(version, "--mlflow")  # fills the caches
    walls, solving = defaultdict(list), defaultdict(list)
    for number in range(rounds):
        for mode in MODES:
            for version in sorted(VERSIONS, reverse=number % 2 == 1):
                wall, cpu = demo(version, mode)
                walls[version, mode].append(wall)
                solving[version].append(cpu)
    for mode in MODES:
        release, today = walls["release", mode], walls["today", mode]
        ratios = [new / old for old, new in zip(release, today, strict=True)]
        print(
            f"{mode}: release {median(release):.1f} s, today {median(today):.1f} s; "
            f"ratio {median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f} over {rounds} rounds)"
        )
    print("CPU seconds of solving:", ", ".join(f"{version} {median(solving[version]):.1f}" for version in VERSIONS))


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 5)
