"""Sweeps on a real, embedded Ray."""

import json
import sys

import polars as pl
import pytest

import schedlab as api
from harness import rows, schedlab, write

SPEC = """
    name = "theta"
    instances = [{{ generate = "tardiness", n = [8, 14] }}]
    seeds = {seeds}
    [[solver]]
    name = "ils-rvnd-fast"
    params = {{ restarts = 3, iterations = 2 }}
    grid = {{ theta = {thetas} }}
"""
RESULT = ["run_id", "objective", "schedule", "counters"]


def sweep(folder, *arguments, seeds=2, thetas=(0.5, 0.9), **options):
    write(folder, "a.toml", SPEC.format(seeds=seeds, thetas=list(thetas)))
    return schedlab(folder, "run", "a.toml", "--no-mlflow", *arguments, **options)


def test_a_sweep_is_extended_resumed_and_the_same_on_any_number_of_workers(tmp_path):
    assert "ils-rvnd-fast theta=0.5" in sweep(tmp_path, "--workers", 2).stdout
    first = rows(tmp_path / "results/theta")
    assert first.height == 8
    row = first.filter(n=8).row(0, named=True)
    assert (row["solver"], row["status"], len(row["schedule"])) == ("ils-rvnd-fast", "feasible", 8)
    assert row["trace"][-1]["objective"] == row["objective"]
    assert json.loads(row["params"])["restarts"] == 3
    assert json.loads(row["counters"])["moves"] > 0
    assert all(row[name] for name in ("cpu_seconds", "host", "code_version"))

    larger = {"seeds": 3, "thetas": (0.5, 0.7, 0.9)}
    assert "10 of 18 runs to do" in sweep(tmp_path, "--workers", 2, **larger).stderr
    extended = rows(tmp_path / "results/theta")
    assert extended.join(first, on=["run_id", "finished_at"]).height == 8

    write(tmp_path, "without_ray/ray.py", "raise SystemExit('Ray was imported')")
    assert "0 of 18 runs to do" in sweep(tmp_path, env={"PYTHONPATH": str(tmp_path / "without_ray")}, **larger).stderr
    assert "theta: finished\n18 of 18 runs stored" in schedlab(tmp_path, "status", "results/theta").stdout

    sweep(tmp_path, "--workers", 1, "--out", "alone", **larger)
    assert rows(tmp_path / "alone/theta").select(RESULT).sort("run_id").equals(extended.select(RESULT).sort("run_id"))


def test_a_single_run_fans_out_and_the_api_can_start_ray_twice(tmp_path):
    spec = write(tmp_path, "a.toml", SPEC.format(seeds=1, thetas=[0.5]).replace("[8, 14]", "14"))
    one, two = (api.run(spec, out=tmp_path / str(workers), workers=workers, mlflow=False) for workers in (1, 2))
    assert (one.runs["workers"].item(), two.runs["workers"].item()) == (1, 2)
    assert one.runs.select(RESULT).equals(two.runs.select(RESULT))
    assert two.ranking.select("rank", "runs", "mean_gap").rows() == [(1, 1, 0.0)]


def test_all_problems_own_solvers_and_changed_code_in_one_spec(tmp_path):
    write(tmp_path, "jobs.csv", "job,p,d,w\nA,0.5,0.25,1.5\nB,1,1,1\n")
    write(tmp_path, "helper.py", "def order(n):\n    return list(range(n))\n")
    mine = """
        def solve(instance, flip=False):
            import helper
            return helper.order(instance.n)[:: -1 if flip else 1]
    """
    write(tmp_path, "mine.py", mine)
    write(
        tmp_path,
        "program.py",
        "import json, sys\ngiven = json.load(open(sys.argv[1]))\n"
        "n = len(given.get('due') or given['processing'])\nprint('log')\nprint(*range(1, n + 1))\n",
    )
    spec = f"""
        name = "all"
        instances = [
            "jobs.csv",
            {{ generate = "acceptance", n = 5 }},
            {{ generate = "due-windows", n = 5 }},
            {{ generate = "orders", n = 3 }},
        ]
        time_limit = 0.5
        timeout = 400  # so that a busy machine fails no run
        solver = [
            {{ name = "auto", time_limit = 0.05 }},
            {{ name = "milp" }},
            {{ name = "mine:solve", grid = {{ flip = [false, true] }} }},
            {{ name = "program", command = ["{sys.executable}", "program.py", "{{instance}}"], grace = 60 }},
        ]
    """
    write(tmp_path, "a.toml", spec)
    schedlab(tmp_path, "run", "a.toml", "--no-mlflow")
    stored = rows(tmp_path / "results/all")
    assert stored.height == 4 * 4 + 2
    unflipped = stored.filter(pl.col("params") == '{"flip": false}').sort("instance")
    assert unflipped["objective"].to_list() == stored.filter(solver="program").sort("instance")["objective"].to_list()
    assert unflipped.filter(instance="jobs").select("objective", pl.col("schedule").list.last().struct["end"]).row(
        0
    ) == (0.875, 1.5)
    assert "Gantt charts" in api.report(tmp_path / "results/all").read_text()

    write(tmp_path, "helper.py", "def order(n):\n    return [*range(1, n), 0]\n")
    assert "8 stored runs came from another version" in schedlab(tmp_path, "run", "a.toml", "--no-mlflow").stderr
    schedlab(tmp_path, "run", "a.toml", "--no-mlflow", "--redo-changed")
    redone = rows(tmp_path / "results/all").filter(solver="mine:solve")
    assert redone.height == 8
    assert redone["code_version"].unique().item() != unflipped["code_version"][0]
    assert pl.read_parquet(tmp_path / "results/all/set-aside/*.parquet").height == 8


def test_a_solver_installed_as_an_entry_point(tmp_path, monkeypatch):
    write(tmp_path, "site/backwards.py", "def solve(instance):\n    return range(instance.n)[::-1]\n")
    write(tmp_path, "site/backwards-1.dist-info/METADATA", "Name: backwards\nVersion: 1\n")
    write(tmp_path, "site/backwards-1.dist-info/entry_points.txt", "[schedlab.solvers]\nbackwards = backwards:solve\n")
    monkeypatch.syspath_prepend(tmp_path / "site")
    assert api.solve(api.generate("tardiness", 3), "backwards").schedule["job"].to_list() == [3, 2, 1]
    with pytest.raises(api.InputError, match="did you mean 'backwards'"):
        api.solve(api.generate("tardiness", 3), "backward")
