"""2,000 jobs of 50 families on 20 machines, from a planner's tables: the plan after 10 s, and the peak memory."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

JOBS, MACHINES, FAMILIES, SEEDS = 2000, 20, 50, (1, 2, 3)
CALENDAR = ["--start", "2026-03-02 06:00", "--unit", "minutes", "--shifts", "Mon-Fri 06:00-22:00"]
CASES = {"tardiness": [], "tardiness in shifts": CALENDAR, "makespan": ["--objective", "makespan"]}


def write_tables(folder: Path, seed: int) -> None:
    random = np.random.RandomState(seed)
    load = 60 * JOBS // MACHINES
    columns = (random.randint(low, high, JOBS) for low, high in ((0, FAMILIES), (1, 100), (0, load), (1, 11)))
    rows = [
        f"J{job},F{family},{time},{due},{weight}"
        for job, (family, time, due, weight) in enumerate(zip(*columns, strict=True))
    ]
    (folder / "jobs.csv").write_text("\n".join(["Job,Family,Duration,Due,Weight", *rows]))
    matrix = random.randint(5, 61, (FAMILIES, FAMILIES)) * (1 - np.eye(FAMILIES, dtype=int))
    names = [f"F{family}" for family in range(FAMILIES)]
    lines = [["", *names], *([name, *map(str, row)] for name, row in zip(names, matrix, strict=True))]
    (folder / "setups.csv").write_text("\n".join(map(",".join, lines)))


def solve(folder: Path, *options: str) -> tuple[dict[str, float], int]:
    """The result, and the process's peak memory in MiB."""
    command = [sys.executable, "-m", "schedlab", "solve", "jobs.csv", "--setups", "setups.csv", "--json"]
    with (folder / "result.json").open("w") as result:
        arguments = [*command, "--machines", str(MACHINES), *options]
        process = subprocess.Popen(arguments, cwd=folder, stdout=result, stderr=subprocess.DEVNULL)
        usage = os.wait4(process.pid, 0)[2]
    return json.loads((folder / "result.json").read_text()), usage.ru_maxrss // 1024


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for seed in SEEDS:
            write_tables(Path(scratch), seed)
            for case, options in CASES.items():
                rule, _ = solve(Path(scratch), *options, "--solver", "atcs")
                found, memory = solve(Path(scratch), *options, "--time-limit", "10")
                print(
                    f"seed {seed}, {case}: objective {found['objective']:.0f} (bound {found['bound']:.0f}), "
                    f"{found['objective'] / rule['objective']:.3f} × atcs, {found['seconds']:.2f} s, {memory} MiB",
                    flush=True,
                )
