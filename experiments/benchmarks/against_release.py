"""Today's `auto` against the first release's, which gets several times as long, on the same instances and seeds.

Runs are kept in a file, so the benchmark resumes, and the release is never run twice. `--again` repeats today's runs.
"""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

from release import release_environment


class Case(NamedTuple):
    problem: str
    n: int
    seconds: float  # for today's code
    release_seconds: float


_ALL = ("tardiness", "due-windows", "orders", "acceptance")
SUITES = {
    "benchmark": [Case(problem, n, 1, 3) for problem in _ALL[:3] for n in (60, 85)],
    "plant": [Case(problem, n, 2, 20) for problem in _ALL for n in (250, 1000)],
    "largest": [Case(problem, 5000, 10, 100) for problem in _ALL[:3]],
}
# The same text runs under both versions, so it uses only the released interface. The largest orders fit 4 machines.
_ONE_RUN = """
import json, resource, sys, psutil, schedlab
problem, n, seed, seconds = json.loads(sys.argv[1])
schedlab.solve(schedlab.generate(problem, 5), time_limit=0.01)
before = psutil.Process().memory_info().rss
named = schedlab.generate(problem, n, seed=seed, **({"machines": 4} if problem == "orders" and n > 4000 else {}))
solution = schedlab.solve(named, seed=seed, time_limit=seconds)
growth = 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
print(json.dumps({"objective": solution.objective, "memory": growth / named.instance.setup.nbytes}))
"""


class Runs:
    def __init__(self, path: Path, again: bool) -> None:
        self._path = path
        rows = [json.loads(line) for line in path.read_text().splitlines()] if path.exists() else []
        self._known = {tuple(row["run"]): row for row in rows if row["run"][0] == "release" or not again}

    def result(self, version: str, case: Case, seed: int) -> dict[str, Any]:
        run = (version, case.problem, case.n, seed, case.release_seconds if version == "release" else case.seconds)
        if run not in self._known:
            environment = release_environment() if version == "release" else os.environ
            command = [sys.executable, "-c", _ONE_RUN, json.dumps(run[1:])]
            printed = subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout
            self._known[run] = {"run": run, **json.loads(printed)}
            with self._path.open("a") as file:
                file.write(json.dumps(self._known[run]) + "\n")
        return self._known[run]


def report(case: Case, runs: Runs, seeds: list[int]) -> str:
    pairs = [(runs.result("today", case, seed), runs.result("release", case, seed)) for seed in seeds]
    ratios = [(today["objective"] + 1) / (release["objective"] + 1) for today, release in pairs]  # a cost may be 0
    as_good = sum(ratio >= 1 if case.problem == "acceptance" else ratio <= 1 for ratio in ratios)
    memory = [max(result["memory"] for result in version) for version in zip(*pairs, strict=True)]
    return (
        f"{case.problem} n={case.n}, {case.seconds:g} s against {case.release_seconds:g} s: objective × "
        f"{geometric_mean(ratios):.4f} ({min(ratios):.4f} to {max(ratios):.4f}), as good on {as_good} of {len(seeds)}"
    ) + (f"; memory {memory[0]:.1f} × the setup matrix, against {memory[1]:.1f}" if case.n >= 1000 else "")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", choices=SUITES)
    parser.add_argument("results", type=Path, help="a file of JSON lines")
    parser.add_argument("--seeds", nargs="+", type=int, default=[2, 4, 6], help="each draws an instance and a search")
    parser.add_argument("--problems", nargs="+", choices=_ALL, default=_ALL)
    parser.add_argument("--again", action="store_true")
    arguments = parser.parse_args()
    stored = Runs(arguments.results, arguments.again)
    for chosen in SUITES[arguments.suite]:
        if chosen.problem in arguments.problems:
            print(report(chosen, stored, arguments.seeds), flush=True)
