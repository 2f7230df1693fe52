"""Running schedlab as its users do: as a command, on files."""

import os
import subprocess
import sys
import time
from pathlib import Path
from textwrap import dedent

import polars as pl
import psutil

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "schedlab"]
# A solver whose result depends on the seed alone, and which takes as long as it is told to.
SLOW_SOLVER = """
    import random, time

    def solve(instance, seed, pause=0.0):
        time.sleep(pause)
        return random.Random(seed).sample(range(instance.n), instance.n)
"""


def write(folder, name, text):
    path = Path(folder, name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(dedent(text).lstrip("\n"), encoding="utf-8")
    return path


def schedlab(folder, *arguments, status=0, env=None, prefix=()):
    done = subprocess.run(
        [*prefix, *COMMAND, *map(str, arguments)],
        cwd=folder,
        env=os.environ | (env or {}),
        capture_output=True,
        text=True,
        timeout=500,
    )
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == status, done.stderr
    return done


def start(folder, *arguments, env=None, prefix=()):
    """In the background, with its messages in driver.log."""
    with Path(folder, "driver.log").open("w") as log:
        command = [*prefix, *COMMAND, *map(str, arguments)]
        return subprocess.Popen(command, cwd=folder, env=os.environ | (env or {}), stdout=log, stderr=log)


def slow_spec(folder, seeds, pause, extra=""):
    write(folder, "slow.py", SLOW_SOLVER)
    spec = f"""
        name = "slow"
        instances = [{{ generate = "tardiness", n = 6, seeds = 2 }}]
        seeds = {seeds}
        {extra}
        [[solver]]
        name = "slow:solve"
        params = {{ pause = {pause} }}
    """
    return write(folder, "slow.toml", spec)


def flip_tuning(folder):
    """The smallest of tunings, as flip.toml."""
    write(folder, "flip.py", "def solve(instance, step=1):\n    return range(instance.n)[::step]")
    spec = """
        instances = [{ generate = "tardiness", n = 6, seeds = 6 }]
        tune.budget = 20
        solver = [{ name = "flip:solve", space.step = { choice = [1, -1] } }]
    """
    return write(folder, "flip.toml", spec)


def assert_undisturbed(experiment, seeds):
    """Exactly the rows that `slow_spec` calls for, none twice, with the objectives worked out here."""
    import random

    from examples import cost_of
    from schedlab import generate

    expected = [
        (named.name, seed, "feasible", cost_of(named.instance, random.Random(seed).sample(range(6), 6)))
        for named in (generate("tardiness", 6, seed=number) for number in (1, 2))
        for seed in range(1, seeds + 1)
    ]
    assert sorted(rows(experiment).select("instance", "seed", "status", "objective").rows()) == expected


def rows(experiment):
    return pl.read_parquet(Path(experiment, "runs/*.parquet"))


def stored(experiment):
    """How many rows there are, while a driver may be writing."""
    from schedlab import load_runs

    return load_runs(experiment).height if Path(experiment, "runs").is_dir() else 0


def wait_until(condition, what, seconds=200):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return result


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def succeeds(*command):
    try:
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False
