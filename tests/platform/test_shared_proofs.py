"""`solve --solver exact` on several workers and with a checkpoint, as its users run it."""

import json
import shutil
import signal
from contextlib import suppress

import psutil
import pytest

import examples
from harness import ROOT, schedlab, start, wait_until, write
from schedlab import InputError, generate, solve

HARD = ["generate", "acceptance", "-n", 50, "--set", "tau=0.5", "--set", "R=0.3", "-o", "hard.json"]
EXACT = ["solve", "hard.json", "--solver", "exact", "--json"]
OPTIMUM = 492  # of that instance; one core proves it with about 40 branches


def busy_worker(driver):
    for process in psutil.Process(driver.pid).children(recursive=True):
        with suppress(psutil.Error):
            if process.name().startswith("ray::Worker") and process.cpu_times().user > 2.5:
                return process
    return None


@pytest.mark.slow
def test_a_proof_survives_the_death_of_a_worker(tmp_path):
    schedlab(tmp_path, *HARD)
    driver = start(tmp_path, *EXACT, "--workers", 2)
    with suppress(psutil.Error, AttributeError):  # a very fast machine may be done by then
        wait_until(lambda: busy_worker(driver) or driver.poll() is not None, "a worker at work").kill()
    assert driver.wait(400) == 0
    result = json.loads((tmp_path / "driver.log").read_text().splitlines()[-1])
    assert (result["objective"], result["bound"], result["status"]) == (OPTIMUM, OPTIMUM, "optimal")


@pytest.mark.slow
def test_a_proof_goes_on_after_ctrl_c_and_after_time_limits(tmp_path):
    schedlab(tmp_path, *HARD)
    driver = start(tmp_path, *EXACT, "--checkpoint", "proof.npz")
    wait_until((tmp_path / "proof.npz").exists, "the first checkpoint")
    driver.send_signal(signal.SIGINT)
    assert driver.wait(100) == 130
    bounds = []
    while not bounds or bounds[-1] > OPTIMUM:
        done = schedlab(tmp_path, *EXACT, "--checkpoint", "proof.npz", "--time-limit", 1.5 ** len(bounds))
        assert "Going on from proof.npz" in done.stderr
        bounds.append(json.loads(done.stdout)["bound"])
    assert bounds == sorted(bounds, reverse=True)
    assert json.loads(done.stdout)["objective"] == bounds[-1] == OPTIMUM


@pytest.mark.parametrize(("problem", "seed"), [("tardiness", 8), ("acceptance", 2)])
def test_a_checkpoint_of_format_1_goes_on_to_the_optimum(tmp_path, problem, seed):
    """Each file holds a poor incumbent and several open subproblems."""
    file = shutil.copy(ROOT / f"tests/fixtures/checkpoint-1/{problem}.npz", tmp_path)
    named = generate(problem, 8, seed=seed)
    optimum = examples.most_revenue(named.instance) if problem == "acceptance" else solve(named, "exact").objective
    for _ in range(2):
        solution = solve(named, "exact", checkpoint=file)
        assert (solution.status, solution.objective) == ("optimal", pytest.approx(optimum))
        assert solution.counters["branches"] > 0


def test_a_file_that_does_not_fit_is_refused_and_kept(tmp_path):
    named, file = generate("tardiness", 6), tmp_path / "proof.npz"
    solve(named, "exact", checkpoint=file)
    (tmp_path / "cut.npz").write_bytes(file.read_bytes()[:-40])
    for instance, path, params, cause in (
        (generate("tardiness", 6, seed=2), file, {}, "is of another instance"),
        (named, file, {"memory": 1}, "begun with memory = 2"),
        (named, tmp_path / "cut.npz", {}, "is damaged"),
        (named, write(tmp_path, "jobs.csv", "job,p,d\nA,1,2\n"), {}, "is no checkpoint"),
    ):
        before = path.read_bytes()
        with pytest.raises(InputError, match=cause):
            solve(instance, "exact", params=params, checkpoint=path)
        assert path.read_bytes() == before
    with pytest.raises(InputError, match="cannot be written"):
        solve(named, "exact", checkpoint=tmp_path / "jobs.csv/proof.npz")
    with pytest.raises(InputError, match="auto keeps no checkpoint"):
        solve(named, checkpoint=file)
