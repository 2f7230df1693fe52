"""Real faults on a real Ray. Each ends with exactly the rows of an undisturbed sweep."""

import random
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from harness import assert_undisturbed, is_alive, rows, schedlab, slow_spec, start, stored, succeeds, wait_until

pytestmark = pytest.mark.slow

RUN = ["run", "slow.toml", "--workers", 2, "--no-mlflow"]


def actors(driver):
    found = []
    for process in psutil.Process(driver.pid).children(recursive=True):
        with suppress(psutil.Error):
            found += [process] if "ray::Worker" in "".join(process.cmdline()) else []
    return found


def test_killed_actors_are_replaced_and_a_second_driver_is_refused(tmp_path):
    slow_spec(tmp_path, 200, 0.05)
    driver, experiment = start(tmp_path, *RUN), tmp_path / "results/slow"
    wait_until(lambda: stored(experiment), "the first rows")
    wait_until(lambda: actors(driver), "an actor")[0].kill()
    driver.send_signal(signal.SIGSTOP)  # so that it cannot finish before the others have looked
    assert f"another driver is at work here (process {driver.pid}" in schedlab(tmp_path, *RUN, status=2).stderr
    assert "slow: running" in schedlab(tmp_path, "status", experiment).stdout
    driver.send_signal(signal.SIGCONT)
    assert driver.wait(200) == 0
    assert_undisturbed(experiment, 200)


def test_a_driver_stopped_in_any_way_resumes_and_leaves_no_process(tmp_path):
    slow_spec(tmp_path, 400, 0.04)
    experiment, chance = tmp_path / "results/slow", random.Random(1)
    for number in (signal.SIGKILL, signal.SIGINT, signal.SIGTERM, signal.SIGKILL):
        before, driver = stored(experiment), start(tmp_path, *RUN)
        wait_until(lambda: stored(experiment) > before, "new rows")  # noqa: B023
        time.sleep(chance.random())
        family, seen = psutil.Process(driver.pid).children(recursive=True), stored(experiment)
        driver.send_signal(number)
        assert driver.wait(60) == (-number if number == signal.SIGKILL else 130)
        wait_until(lambda: not any(map(is_alive, family)), "Ray's processes to end", 30)  # noqa: B023
        assert seen <= stored(experiment) == rows(experiment)["run_id"].n_unique() < 800
        assert "Traceback" not in (tmp_path / "driver.log").read_text()
    part = max((experiment / "runs").glob("*.parquet"), key=lambda path: path.stat().st_size)
    part.write_bytes(part.read_bytes()[:-100])
    assert f"{part.name} is damaged" in schedlab(tmp_path, *RUN).stderr
    assert (experiment / "set-aside" / f"{part.name}.damaged").exists()
    assert_undisturbed(experiment, 400)


@pytest.mark.skipif(not succeeds("unshare", "-rm", "true"), reason="needs a mount namespace")
def test_a_full_disk_is_a_clear_error_and_resume_works(tmp_path):
    slow_spec(tmp_path, 100, 0.05)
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
                time.sleep(0.05)
            log = (tmp_path / "driver.log").read_text()
            assert (driver.returncode, "No space left" in log, "Traceback" in log) == (2, True, False)
            assert 0 < rows(disk / "slow").height < 200
            (disk / "filler").unlink()
            schedlab(tmp_path, *RUN, "--out", disk)
            assert_undisturbed(disk / "slow", 100)
        finally:
            holder.kill()
