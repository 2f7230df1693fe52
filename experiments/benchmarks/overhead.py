"""What the platform costs: `python overhead.py latency | efficiency | dispatch | scale RUNS`."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import median

import psutil
from release import release_environment

import schedlab

COMMAND = [sys.executable, "-m", "schedlab"]
SHORT_RUN = {"restarts": 12, "iterations": 25}


def timed(*arguments: str, **environment: str) -> float:
    began = time.perf_counter()
    subprocess.run([*COMMAND, *arguments], env=os.environ | environment, check=True, capture_output=True)
    return time.perf_counter() - began


def write_spec(instances: str, seeds: int, solver: str) -> None:
    Path("a.toml").write_text(f"instances = [{instances}]\nseeds = {seeds}\n[[solver]]\n{solver}\n")


def stored_rate(skip: int = 0) -> float:
    """Runs per second, from the first stored run's end to the last one's."""
    ends = schedlab.load_runs("results/a")["finished_at"].dt.epoch("us").sort().to_numpy()[skip:]
    return float(1e6 * (len(ends) - 1) / (ends.max() - ends.min()))


def first_solves(problem: str) -> tuple[float, float]:
    """Today's and the first release's, each with an empty cache."""
    for cache in (problem, "release"):
        shutil.rmtree(cache, ignore_errors=True)
    today = timed("solve", f"{problem}.json", SCHEDLAB_CACHE=problem)
    return today, timed("solve", f"{problem}.json", **release_environment() | {"SCHEDLAB_CACHE": "release"})


def latency() -> None:
    print(f"--help: {median(timed('--help') for _ in range(5)):.2f} s")
    for problem in ("tardiness", "due-windows", "orders", "acceptance"):
        timed("generate", problem, "-n", "15", "-o", f"{problem}.json")
        today, release = map(median, zip(*(first_solves(problem) for _ in range(3)), strict=True))
        print(f"first solve, {problem}: {today:.1f} s, {today / release:.2f} of the first release's")
    print(
        f"small solve: {median(timed('solve', 'tardiness.json', SCHEDLAB_CACHE='tardiness') for _ in range(3)):.2f} s"
    )
    write_spec('"tardiness.json"', 10**5, 'name = "auto"')
    with subprocess.Popen([*COMMAND, "run", "a.toml", "--no-mlflow"], stderr=subprocess.DEVNULL) as driver:
        while not list(Path().glob("results/a/runs/*.parquet")):
            time.sleep(0.1)
        began = time.perf_counter()
        driver.send_signal(signal.SIGINT)
    print(f"Ctrl-C: {time.perf_counter() - began:.2f} s")


def bare_process(seeds: range) -> float:
    named = schedlab.generate("tardiness", 35)
    return sum(schedlab.solve(named, "ils-rvnd-fast", seed=seed, params=SHORT_RUN).seconds for seed in seeds)


def efficiency(runs: int = 1200, rounds: int = 3) -> None:
    """Bare processes and a sweep take turns, since a machine's speed drifts."""
    params = ", ".join(f"{name} = {value}" for name, value in SHORT_RUN.items())
    write_spec('{ generate = "tardiness", n = 35 }', runs, f'name = "ils-rvnd-fast"\nparams = {{ {params} }}')
    for _ in range(rounds):
        with ProcessPoolExecutor(2, get_context("spawn")) as processes:
            seconds = sum(processes.map(bare_process, [range(1, runs + 1, 2), range(2, runs + 1, 2)])) / runs
        timed("run", "a.toml", "--workers", "2")
        # The second worker starts during the first runs, and MLflow after ten seconds.
        per_worker = stored_rate(skip=runs // 2) / 2
        solving = schedlab.load_runs("results/a").sort("finished_at")["cpu_seconds"].to_numpy()[runs // 2 :].mean()
        print(f"runs of {seconds:.2f} s: {per_worker * seconds:.0%} of two bare processes", end="; ")
        print(f"solvers have {per_worker * solving:.0%} of the two cores")
        shutil.rmtree("results")


def scale(runs: int) -> None:
    solver = 'name = "ils-rvnd-fast"\nparams = { restarts = 1, iterations = 0 }\n'
    grid = "grid = { theta = [0.2, 0.4, 0.6, 0.8, 1], max_block = [1, 2] }"
    write_spec('{ generate = "tardiness", n = 5, seeds = 100 }', runs // 1000, solver + grid)
    peak = 0
    with psutil.Popen(
        [*COMMAND, "run", "a.toml", "--workers", "2", "--no-mlflow"], stdout=subprocess.DEVNULL
    ) as driver:
        while driver.poll() is None:
            peak = max(peak, driver.memory_info().rss)
            time.sleep(0.05)
    files = list(Path("results/a/runs").iterdir())
    print(f"{runs:,} runs: {stored_rate():,.0f} a second, driver peak {peak >> 20} MiB")
    print(f"{len(files)} files; resume decides in {timed('run', 'a.toml', '--dry-run'):.1f} s")
    if runs <= 100_000:
        print(
            f"report: {timed('report', 'results/a'):.1f} s, {Path('results/a/report.html').stat().st_size / 1e6:.2f} MB"
        )


def dispatch(fleet: int = 1000, workers: int = 12, seconds: int = 15) -> None:
    """The driver's load under a fleet at one-second runs, made by few workers whose clocks run faster.

    The driver has as many exchanges and rows a second as with the fleet, but fewer connections.
    """
    nap = f"time.sleep({workers / fleet})"
    Path("nap.py").write_text(f"import time\ndef solve(instance):\n    {nap}\n    return range(instance.n)\n")
    write_spec('{ generate = "tardiness", n = 20 }', 10**6, 'name = "nap:solve"')
    hurried = "import schedlab.engine.dispatcher as d; d._SHORTEST_PERIOD = 0; import schedlab.__main__"
    command = [sys.executable, "-c", hurried, "run", "a.toml", "--workers", str(workers), "--no-mlflow"]
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as driver:
        while not list(Path().glob("results/a/runs/*.parquet")):
            time.sleep(1)
        time.sleep(seconds)  # until every worker is up
        began = time.time()
        load = driver.cpu_percent(seconds)
        ended = time.time()
        time.sleep(2)
        driver.send_signal(signal.SIGINT)
    ends = schedlab.load_runs("results/a")["finished_at"].dt.epoch("us") / 1e6
    print(f"{ends.is_between(began, ended).sum() / (ended - began):.0f} runs a second: {load:.0f} % of a driver core")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        {"latency": latency, "efficiency": efficiency, "scale": scale, "dispatch": dispatch}[sys.argv[1]](
            *map(int, sys.argv[2:])
        )
