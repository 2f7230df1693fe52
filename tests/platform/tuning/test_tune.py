"""`tune` as its users call it."""

import json
import shutil
import signal
import tomllib

import pytest

import schedlab as api
from harness import ROOT, rows, schedlab, start, stored, wait_until, write

SOLVER = """
    import os, random, time

    def solve(instance, seed, order=0.0, flavour="plain"):
        time.sleep(float(os.environ.get("PAUSE", 0)))
        if order > float(os.environ.get("FAIL_ABOVE", 9)):
            raise RuntimeError("a library is missing")
        chance = random.Random(seed)
        ratio = instance.processing / instance.weight
        return sorted(range(instance.n), key=lambda job: order * ratio[job] + 5 * chance.random())
"""
SPEC = """
    name = "race"
    instances = [{ generate = "tardiness", n = [10, 14], tau = 0.8, seeds = 12 }]
    seeds = 2
    [tune]
    budget = 80
    front = false
    [[solver]]
    name = "mine:solve"
    space.order = { real = [0, 3] }
    space.flavour = { choice = ["plain", "salty"] }
"""
RUNNER = """
    #!/bin/sh
    echo "$@" >> calls.log
    if [ "$7" = --fast ]; then echo "$(($4 + 5000 + 10 * $9)) 0.5"; else echo "$(($4 + 9000)) 0.5"; fi
"""


@pytest.fixture
def spec(tmp_path):
    write(tmp_path, "mine.py", SOLVER)
    return write(tmp_path, "a.toml", SPEC)


def tune(spec, out="results", **options):
    return api.tune(spec, out=spec.parent / out, workers=1, mlflow=False, **options)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["model", "racing"])
def test_a_killed_tuning_resumes_to_the_answer_of_any_number_of_workers(tmp_path, spec, method):
    spec.write_text(spec.read_text().replace("[tune]", f'[tune]\nmethod = "{method}"'))
    whole = tune(spec, "whole")
    driver = start(tmp_path, "tune", spec, "--workers", 2, "--no-mlflow", env={"PAUSE": "0.1"})
    wait_until(lambda: stored(tmp_path / "results/race") > 20, "some runs")
    driver.send_signal(signal.SIGKILL)
    driver.wait()
    write(tmp_path, "a.toml", SPEC)  # the experiment remembers its method
    assert schedlab(tmp_path, "tune", spec, "--workers", 2).stdout.endswith(whole.solver_block)
    ids = [sorted(rows(tmp_path / out / "race")["run_id"]) for out in ("whole", "results")]
    assert ids[0] == ids[1]

    from tracked import mlflow_runs

    assert "candidate 1" in {run.info.run_name for run in mlflow_runs(tmp_path / "results", "race")}


def test_a_tuning_reports_its_winner_and_what_matters(tmp_path, spec):
    tuning = tune(spec, ablation=True)
    assert tuning.is_better and "The winner beats the defaults" in tuning.verdict
    assert tomllib.loads(tuning.solver_block)["solver"][0]["params"]["order"] > 0.3
    assert tuning.importance["order"] > 0.9
    assert tuning.ablation["change"][0].startswith("order=")
    assert tuning.ablation["total_gain"][-1] == pytest.approx(tuning.held_out["mean_gap"].diff()[1])
    assert "beats the defaults" in tuning._repr_html_()
    page = api.report(tuning.folder).read_text()
    assert all(title in page for title in ("s course", "Parameter importance", "Ablation", "Effect curves"))
    write(tmp_path, "b.toml", "instances = [{ generate = 'tardiness', n = 5 }]\n" + tuning.solver_block)
    assert api.run(tmp_path / "b.toml", dry_run=True, out=tmp_path).planned == 1


def test_a_lead_that_is_not_shown_says_what_could_have_been_missed(spec):
    spec.write_text(spec.read_text().replace("[tune]", "[tune]\nholdout = 0.1"))
    tuning = tune(spec)
    assert not tuning.is_better
    assert "is not shown to be better" in tuning.verdict
    assert "could have been missed" in tuning.verdict


def test_without_held_out_instances_nothing_runs_beyond_the_budget(spec):
    spec.write_text(spec.read_text().replace("budget = 80", "budget = 20\nholdout = 0"))
    tuning = tune(spec)
    assert rows(tuning.folder).height <= 20
    assert "the winner is untested" in tuning.verdict
    assert api.compare(tuning.folder).summary["missing"].sum() == 0


def test_forbidden_defaults_never_run(spec):
    spec.write_text(spec.read_text() + 'forbidden = "order < 0.5"\n')
    tuning = tune(spec)
    assert min(json.loads(params)["order"] for params in rows(tuning.folder)["params"]) >= 0.5
    assert "The defaults are forbidden by 'order < 0.5', so there is no verdict" in tuning.verdict
    assert "Best on the training instances" in api.report(tuning.folder).read_text()


@pytest.mark.slow
def test_stored_failures_are_named_and_can_be_retried(tmp_path, spec):
    command = ("tune", spec, "--workers", 1, "--no-mlflow")
    schedlab(tmp_path, *command, env={"FAIL_ABOVE": "-1"}, status=2)
    assert "These are stored failures" in schedlab(tmp_path, *command, status=2).stderr
    schedlab(tmp_path, *command, "--retry-failed", env={"FAIL_ABOVE": "0.5"}, status=1)
    assert "stored failures from an earlier call" in schedlab(tmp_path, *command, status=1).stderr
    assert tune(spec, retry_failed=True).winner == tune(spec, "fresh").winner


@pytest.mark.parametrize("lost", [(), ("tuning.json", "plan.json", "winner.toml")])
def test_a_tuning_of_the_first_release_replays_and_goes_on_with_a_larger_budget(tmp_path, lost):
    folder = shutil.copytree(ROOT / "tests/fixtures/format-1/tuning", tmp_path / "results/tuning")
    spec, before = tmp_path / "spec.toml", rows(folder).height
    shutil.copy(folder / "spec.toml", spec)
    winner = json.loads((folder / "tuning.json").read_text())["candidates"][0]["params"]
    for name in lost:
        (folder / name).unlink()
    assert (tune(spec).winner, rows(folder).height) == (winner, before)
    if not lost:
        steps = json.loads((folder / "tuning.json").read_text())["steps"]
        (folder / "decisions.jsonl").unlink()
        spec.write_text(spec.read_text().replace("budget = 30", "budget = 60"))
        tune(spec)
        *same, _ = json.loads((folder / "tuning.json").read_text())["steps"]
        assert same[: len(steps)] == steps


def test_anytime_prefers_the_setting_that_gets_there_first(tmp_path):
    # Patience ends a little better, but only just before the limit.
    write(tmp_path, "run.sh", 'if [ $1 = yes ]; then echo "at 0 900"; echo "at 95 99"; else echo "at 0 100"; fi')
    spec = {
        "instances": [{"text": list("abcdefghijkl")}],
        "time_limit": 100,
        "problem": {},
        "solver": {
            "name": "run",
            "command": ["sh", str(tmp_path / "run.sh"), "{patient}"],
            "pattern": r"at (?P<at>\d+) (?P<objective>\d+)",
            "space": {"patient": {"choice": ["yes", "no"]}},
        },
    }
    tuning = api.tune(
        spec | {"tune": {"budget": 20, "holdout": 0.5, "objective": "anytime"}}, out=tmp_path, workers=1, mlflow=False
    )
    assert (tuning.winner, tuning.is_better) == ({"patient": "no"}, True)
    assert "points of anytime gap" in tuning.verdict


def test_an_irace_scenario_runs_unchanged_and_converts_to_the_same_tuning(tmp_path):
    write(tmp_path, "my scenario/target-runner", RUNNER).chmod(0o755)
    (tmp_path / "my scenario/arena").mkdir()
    files = {
        "scenario": 'maxTime = 30\nexecDir = "arena"\ntrainInstancesFile = "train.txt"\ntestInstancesFile = "test.txt"',
        "parameters": 'way "" c ("--fast", "")\nk "-k " c (1, 2, 3) | way == "--fast"\nx "-x=" r (0, 1) | way == ""',
        "train": "\n".join(f"{number} --size 7" for number in range(10)),
        "test": "\n".join(f"{number} --size 7" for number in range(10, 17)),
    }
    for name, text in files.items():
        write(tmp_path, f"my scenario/{name}.txt", text)
    assert 'way == "--fast"' in schedlab(tmp_path, "tune", "my scenario/scenario.txt", "--dry-run").stdout
    assert not (tmp_path / "results").exists()

    result = json.loads(schedlab(tmp_path, "tune", "my scenario/scenario.txt", "--json", "--no-mlflow").stdout)
    assert (result["winner"], result["command_line"]) == ({"way": "--fast", "k": 1}, "--fast -k 1")
    assert result["is_better"]
    calls = [line.split() for line in (tmp_path / "my scenario/arena/calls.log").read_text().splitlines()]
    assert 50 < sum(int(call[3]) < 10 for call in calls) <= 30 / 0.5
    assert len({tuple(call[:3]) for call in calls}) == len(calls)
    assert all(call[4:6] == ["--size", "7"] and ("-k" in call) == ("--fast" in call) for call in calls)

    schedlab(tmp_path, "convert", "my scenario/scenario.txt", "-o", "converted.toml")
    tuning = tune(tmp_path / "converted.toml")
    assert tuning.active == result["winner"]
    write(tmp_path, "b.toml", "instances = { text = '1' }\n[problem]\n" + tuning.solver_block)
    assert api.run(tmp_path / "b.toml", dry_run=True, out=tmp_path).planned == 1


@pytest.mark.parametrize("is_merged", [False, True])
def test_a_stored_model_based_tuning_replays_from_its_decisions(tmp_path, is_merged):
    stored = shutil.copytree(ROOT / "tests/fixtures/format-1-model", tmp_path / "stored/model")
    winner, before = json.loads((stored / "tuning.json").read_text())["candidates"][0]["params"], rows(stored).height
    decisions = (stored / "decisions.jsonl").read_bytes()
    spec = shutil.copy(stored / "spec.toml", tmp_path / "spec.toml")
    folder = tmp_path / "merged/model" if is_merged else stored
    if is_merged:
        schedlab(tmp_path, "merge", stored, "--out", folder)
    assert (tune(spec, folder.parent).winner, rows(folder).height) == (winner, before)
    assert (folder / "decisions.jsonl").read_bytes() == decisions
