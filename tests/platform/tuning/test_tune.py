import signal
import tomllib
from collections import Counter

import numpy as np
import pytest

import schedlab as api
from harness import rows, schedlab, start, stored, wait_until, write
from schedlab.runs.run import Subject
from schedlab.spec.keys.space import Dimension
from schedlab.spec.keys.tune import Tune
from schedlab.spec.space import Space
from schedlab.tuning.findings import estimates as effects
from schedlab.tuning.instances import hold_out, stratified
from schedlab.tuning.racing.iterated import IteratedRace
from schedlab.tuning.trials import Budget, Trials

PARAMETERS = [
    api.Parameter("x", "real", 0.9),
    api.Parameter("idle", "integer", 3),
    api.Parameter("way", "choice", "a", choices=("a", "b", "c")),
]
DIMENSIONS = {"x": Dimension(real=[0, 1]), "idle": Dimension(integer=[1, 9]), "way": Dimension(choice=["a", "b", "c"])}
SOLVER = """
    import random, time

    def solve(instance, seed, order=0.0, flavour="plain"):
        time.sleep(0.03)
        chance = random.Random(seed)
        ratio = instance.processing / instance.weight
        return sorted(range(instance.n), key=lambda job: order * ratio[job] + 5 * chance.random())
"""
SPEC = """
    name = "race"
    instances = [{ generate = "tardiness", n = [10, 14], tau = 0.8, seeds = 12 }]
    seeds = 2
    [tune]
    budget = 200
    [[solver]]
    name = "mine:solve"
    space.order = { real = [0, 3] }
    space.flavour = { choice = ["plain", "salty"] }
"""


def raced(seed=1, forbidden=(), **budget):
    """The best point is x = 0.3 with way b; pairs differ widely, and runs are noisy."""
    asked = []

    def evaluate(wanted):
        asked.extend(wanted)
        noise = [np.random.RandomState([pair, int(params["x"] * 1e4)]).normal(0, 0.01) for params, pair in wanted]
        penalty = [abs(params["x"] - 0.3) + 0.1 * (params["way"] != "b") for params, _ in wanted]
        return [
            (100 * (1 + pair % 7) * (1 + p + e), 0.5) for (_, pair), p, e in zip(wanted, penalty, noise, strict=True)
        ]

    space = Space(DIMENSIONS, forbidden, PARAMETERS, {})
    settings = Tune(seed=seed, **budget)
    race = Trials(Budget.of(settings), evaluate)
    *_, race.winner = IteratedRace(space, settings, race).leaders()
    return race, space, asked


@pytest.mark.parametrize("seed", range(5))
def test_racing_finds_the_optimum_within_its_budget(seed):
    race, space, asked = raced(seed, budget=600)
    winner = race.winner.params
    assert (abs(winner["x"] - 0.3) < 0.04, winner["way"]) == (True, "b")
    assert 500 < len(asked) == len(set(map(repr, asked))) <= 600
    assert race.candidates[0].params == space.defaults
    assert min(len(candidate.costs) for candidate in race.candidates if candidate.costs) >= 5
    importance = effects.importance(space, race.candidates, effects.estimate(race.candidates)[0])
    assert importance["x"] > importance["idle"]


@pytest.mark.parametrize("budget", [10, 11, 37, 90])
def test_small_budgets_are_kept_and_forbidden_points_never_run(budget):
    race, _, asked = raced(forbidden=["x < 0.5 and way == 'b'"], budget=budget)
    assert len(asked) <= budget
    assert len(race.winner.costs) >= 5
    assert not any(params["x"] < 0.5 and params["way"] == "b" for params, _ in asked)


def test_a_budget_in_seconds():
    assert 80 < 0.5 * len(raced(budget_seconds=100)[2]) <= 100


def test_held_out_and_training_instances_cover_every_stratum():
    subjects = [Subject.of(api.generate("tardiness", n, seed=seed)) for n in (4, 5, 6) for seed in range(10)]
    training, held_out = hold_out(stratified(subjects, None, np.random.RandomState(1)), 0.3)
    assert Counter(subject.named.instance.n for subject in held_out) == {4: 3, 5: 3, 6: 3}
    assert {subject.named.instance.n for subject in training[:3]} == {4, 5, 6}


def test_a_killed_tuning_resumes_to_the_answer_of_any_number_of_workers(tmp_path):
    write(tmp_path, "mine.py", SOLVER)
    write(tmp_path, "a.toml", SPEC)
    whole = schedlab(tmp_path, "tune", "a.toml", "--workers", 1, "--out", "whole", "--no-mlflow").stdout
    assert "The winner beats the defaults" in whole
    driver = start(tmp_path, "tune", "a.toml", "--workers", 2, "--no-mlflow")
    wait_until(lambda: stored(tmp_path / "results/race") > 30, "some runs")
    driver.send_signal(signal.SIGKILL)
    driver.wait()
    schedlab(tmp_path, "tune", "a.toml", "--workers", 2)
    blocks = [(tmp_path / out / "race/winner.toml").read_text() for out in ("whole", "results")]
    assert blocks[0] == blocks[1]
    assert tomllib.loads(blocks[0])["solver"][0]["params"]["order"] > 0.3
    assert rows(tmp_path / "results/race")["run_id"].is_unique().all()
    page = api.report(tmp_path / "results/race").read_text()
    assert all(title in page for title in ("The race&#39;s course", "Parameter importance", "Time-quality front"))

    from tracked import mlflow_runs

    assert "candidate 1" in {run.info.run_name for run in mlflow_runs(tmp_path / "results", "race")}
    write(tmp_path, "b.toml", "instances = [{ generate = 'tardiness', n = 5 }]\n" + blocks[0])
    assert api.run(tmp_path / "b.toml", dry_run=True, out=tmp_path).planned == 1


def test_a_winner_that_is_no_better_is_called_so(tmp_path):
    write(tmp_path, "mine.py", SOLVER.replace("0.03", "0"))
    spec = write(tmp_path, "a.toml", SPEC.replace("space.order = { real = [0, 3] }", ""))
    tuning = api.tune(spec, out=tmp_path, workers=1, mlflow=False)
    assert ("no better than the defaults" in tuning.verdict, tuning.is_better) == (True, False)
