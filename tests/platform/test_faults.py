"""Real faults on a real Ray. Each ends with exactly the rows of an undisturbed sweep."""

import os
import random
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from harness import assert_undisturbed, is_alive, rows, schedlab, slow_spec, start, stored, succeeds, wait_until, write

pytestmark = pytest.mark.slow

RUN = ["run", "slow.toml", "--workers", 2, "--no-mlflow"]


# Like harness.SLOW_SOLVER, but a seed waits until the test lets it pass, so that no sweep ends before its fault.
GATED_SOLVER = """
    import os, random, time

    def solve(instance, seed, pause=0.0):
        while seed > os.path.getsize(GATE):
            time.sleep(0.05)
        time.sleep(pause)
        return random.Random(seed).sample(range(instance.n), instance.n)
"""


def gated_spec(folder, seeds, pause):
    """Returns the function that lets the seeds up to a number pass."""
    slow_spec(folder, seeds, pause)
    gate = write(folder.with_name(f"{folder.name}-gate"), "gate", "")
    write(folder, "slow.py", GATED_SOLVER.replace("GATE", repr(str(gate))))
    return lambda seed: os.truncate(gate, seed)


def actors(driver):
    found = []
    for process in psutil.Process(driver.pid).children(recursive=True):
        with suppress(psutil.Error):
            found += [process] if "ray::Worker" in "".join(process.cmdline()) else []
    return found


def test_killed_actors_are_replaced_and_a_second_driver_is_refused(tmp_path):
    let_pass = gated_spec(tmp_path, 200, 0.01)
    let_pass(50)
    driver, experiment = start(tmp_path, *RUN), tmp_path / "results/slow"
    wait_until(lambda: stored(experiment), "the first rows")
    wait_until(lambda: actors(driver), "an actor")[0].kill()
    assert f"another driver is at work here (process {driver.pid}" in schedlab(tmp_path, *RUN, status=2).stderr
    assert "slow: running" in schedlab(tmp_path, "status", experiment).stdout
    let_pass(200)
    assert driver.wait(200) == 0
    assert "raylet" not in (tmp_path / "driver.log").read_text()  # Ray would write it to standard output
    assert_undisturbed(experiment, 200)


def test_a_driver_stopped_in_any_way_resumes_and_leaves_no_process(tmp_path):
    let_pass = gated_spec(tmp_path, 400, 0.02)
    experiment, chance = tmp_path / "results/slow", random.Random(1)
    for turn, number in enumerate((signal.SIGKILL, signal.SIGINT, signal.SIGTERM, signal.SIGKILL), 1):
        let_pass(90 * turn)
        before, driver = stored(experiment), start(tmp_path, *RUN)
        wait_until(lambda: stored(experiment) > before, "new rows")  # noqa: B023
        time.sleep(chance.random())
        family, seen = psutil.Process(driver.pid).children(recursive=True), stored(experiment)
        driver.send_signal(number)
        assert driver.wait(200) == (-number if number == signal.SIGKILL else 130)
        wait_until(lambda: not any(map(is_alive, family)), "Ray's processes to end")  # noqa: B023
        assert seen <= stored(experiment) == rows(experiment)["run_id"].n_unique() < 800
        assert "Traceback" not in (tmp_path / "driver.log").read_text()
    let_pass(400)
    part = max((experiment / "runs").glob("*.parquet"), key=lambda path: path.stat().st_size)
    part.write_bytes(part.read_bytes()[:-100])
    assert f"{part.name} is damaged" in schedlab(tmp_path, *RUN).stderr
    assert (experiment / "set-aside" / f"{part.name}.damaged").exists()
    assert_undisturbed(experiment, 400)


@pytest.mark.skipif(not succeeds("unshare", "-rm", "true"), reason="needs a mount namespace")
def test_a_full_disk_is_a_clear_error_and_resume_works(tmp_path):
    let_pass = gated_spec(tmp_path, 100, 0)
    let_pass(10)
    (tmp_path / "disk").mkdir()
    mount = f"mount -t tmpfs -o size=4m none {tmp_path}/disk && echo ready && exec sleep 900"
    with subprocess.Popen(["unshare", "-rm", "sh", "-c", mount], stdout=subprocess.PIPE) as holder:
        try:
            assert holder.stdout.readline() == b"ready\n"
            disk = Path(f"/proc/{holder.pid}/root{tmp_path}/disk")
            driver = start(tmp_path, *RUN, "--out", disk)
            wait_until(lambda: stored(disk / "slow"), "the first rows")
            while driver.poll() is None:
                with suppress(OSError), (disk / "filler").open("ab", buffering=0) as filler:
                    filler.write(bytes(2**23))
                let_pass(min(99, stored(disk / "slow") + 10))
                time.sleep(0.05)
            log = (tmp_path / "driver.log").read_text()
            assert (driver.returncode, "No space left" in log, "Traceback" in log) == (2, True, False)
            assert 0 < rows(disk / "slow").height < 200
            (disk / "filler").unlink()
            let_pass(100)
            schedlab(tmp_path, *RUN, "--out", disk)
            assert_undisturbed(disk / "slow", 100)
        finally:
            holder.kill()
