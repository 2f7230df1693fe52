"""Both tuners on made-up costs, without the engine."""

import hashlib
import math
from collections import Counter

import numpy as np
import pytest

import schedlab as api
from schedlab.runs.run import Subject
from schedlab.spec.keys.space import Dimension
from schedlab.spec.keys.tune import Tune
from schedlab.spec.space import Space
from schedlab.tuning.anytime import anytime_cost
from schedlab.tuning.decisions import Decisions
from schedlab.tuning.findings import ablation, curves, estimates
from schedlab.tuning.instances import hold_out, stratified
from schedlab.tuning.methods import leaders
from schedlab.tuning.model import planning
from schedlab.tuning.trials import Budget, Trials

PARAMETERS = [
    api.Parameter("x", "real", 0.9),
    api.Parameter("idle", "integer", 3),
    api.Parameter("way", "choice", "a", choices=("a", "b", "c")),
]
DIMENSIONS = {"x": Dimension(real=[0, 1]), "idle": Dimension(integer=[1, 9]), "way": Dimension(choice=["a", "b", "c"])}
both = pytest.mark.parametrize("method", ["racing", "model"])


def bowl(params, pair):
    """The best point is x = 0.3 with way b; pairs differ widely, and runs are noisy."""
    noise = np.random.RandomState([pair, int(params["x"] * 1e4)]).normal(0, 0.01)
    return 100 * (1 + pair % 7) * (1 + abs(params["x"] - 0.3) + 0.1 * (params["way"] != "b") + noise)


class Tuned:
    def __init__(self, method, cost=bowl, dimensions=DIMENSIONS, forbidden=(), file=None, instances=None, **keys):
        self.space, self.asked, self._cost = Space(dimensions, forbidden, PARAMETERS, {}), [], cost
        settings = Tune(method=method, **keys)
        self.trials = Trials(Budget.of(settings), self._evaluate)
        *_, best = leaders(self.space, settings, self.trials, Decisions(file), instances)
        self.winner, self.winner_runs = best.params, len(best.costs)

    def _evaluate(self, wanted):
        self.asked += wanted
        return [(self._cost(params, pair), 0.5) for params, pair in wanted]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("method", "budget"), [("racing", 600), ("model", 120)])
def test_the_optimum_is_found_within_the_budget(method, budget, seed):
    tuned = Tuned(method, seed=seed, budget=budget)
    assert (abs(tuned.winner["x"] - 0.3) < 0.04, tuned.winner["way"]) == (True, "b")
    assert 0.83 * budget < len(tuned.asked) == len(set(map(repr, tuned.asked))) <= budget
    assert tuned.trials.candidates[0].params == tuned.space.defaults
    assert tuned.winner_runs >= 5


def test_racing_asks_for_the_runs_that_the_first_release_did():
    asked = [Tuned("racing", **keys).asked for keys in ({"budget": 400}, {"budget_seconds": 60, "block": 5})]
    assert hashlib.md5(repr(asked).encode()).hexdigest() == "cc660ac802b6dc317ee5c5e27b4df5fe"


@both
@pytest.mark.parametrize("budget", [10, 11, 37])
def test_small_budgets_are_kept_and_forbidden_points_never_run(method, budget):
    tuned = Tuned(method, forbidden=["x < 0.5 and way == 'b'", "x > 0.85"], budget=budget)
    assert tuned.winner_runs and len(tuned.asked) <= budget
    assert all(tuned.space.allows(params) for params, _ in tuned.asked)


@both
def test_a_budget_in_seconds(method):
    assert 32 < 0.5 * len(Tuned(method, budget_seconds=40).asked) <= 40


@both
def test_initial_configurations_are_run(method):
    initial = [{"x": 0.123}, {"x": 0.456, "way": "c"}]
    tuned = Tuned(method, budget=60, initial=initial)
    assert all(tuned.space.completed(given) in [params for params, _ in tuned.asked] for given in initial)


@both
def test_a_larger_budget_goes_on_and_each_budget_replays(method, tmp_path):
    small, large, small_again, large_again = (
        Tuned(method, budget=budget, file=tmp_path / "decisions").asked for budget in (60, 140, 60, 140)
    )
    assert large[: len(small)] == small
    assert 110 < len(large) <= 140
    assert (small_again, large_again) == (small, large)


def test_the_model_resumes_after_a_kill_at_any_round(tmp_path):
    whole = Tuned("model", budget=48, file=tmp_path / "whole")
    lines = (tmp_path / "whole").read_text().splitlines(keepends=True)
    for kept in range(1, len(lines)):
        (tmp_path / "cut").write_text("".join(lines[:kept]) + lines[kept][:20])
        resumed = Tuned("model", budget=48, file=tmp_path / "cut")
        assert (resumed.asked, resumed.winner) == (whole.asked, whole.winner)


def test_stored_decisions_need_no_model_but_hold_only_for_the_same_results(tmp_path, monkeypatch):
    def other(params, pair):
        return bowl(params, pair) + 500 * params["x"]

    first = Tuned("model", budget=48, file=tmp_path / "decisions")
    assert Tuned("model", other, budget=48, file=tmp_path / "decisions").asked == Tuned("model", other, budget=48).asked
    monkeypatch.setattr(planning.Planner, "next_round", None)
    replayed = Tuned("model", budget=48, file=tmp_path / "decisions")
    assert (replayed.asked, replayed.winner) == (first.asked, first.winner)


def test_the_model_steers_clear_of_failures_and_takes_any_sign_of_cost():
    tuned = Tuned("model", lambda p, pair: math.inf if p["x"] < 0.5 else p["x"] + 3 * (pair % 3 - 1), budget=120)
    assert 0.5 <= tuned.winner["x"] < 0.6
    assert sum(params["x"] < 0.5 for params, _ in tuned.asked) < 50


@both
def test_the_defaults_win_where_nothing_matters(method):
    tuned = Tuned(method, lambda params, pair: 0.0, budget=60)
    assert tuned.winner == tuned.space.defaults


def test_a_deterministic_solver_runs_once_on_each_instance():
    tuned = Tuned("model", dimensions={"way": DIMENSIONS["way"]}, budget=5000, deterministic=True, instances=4)
    assert tuned.winner["way"] == "b"
    assert len(tuned.asked) == len(set(map(repr, tuned.asked))) <= 3 * 4


@both
def test_curves_and_importance_show_what_matters(method):
    tuned = Tuned(method, budget=160)
    drawn = curves.GapModel(tuned.space, tuned.trials.candidates).curves(tuned.winner)
    x, idle, way = drawn
    assert abs(x.values[np.argmin(x.gaps)] - 0.3) < 0.12
    assert 25 < x.gaps[-1] < 150  # the truth is 70
    assert max(map(abs, idle.gaps)) < 4
    assert way.values[np.argmin(way.gaps)] == "b"
    assert next(iter(curves.importance(tuned.space, drawn))) == "x"
    shares = estimates.importance(tuned.space, tuned.trials.candidates, estimates.estimate(tuned.trials.candidates)[0])
    assert method == "model" or shares["x"] > shares["idle"]


def test_an_ablation_takes_the_best_allowed_change_first():
    def predict(points):
        return np.array([bowl(params, 0) for params in points])

    dimensions = DIMENSIONS | {"idle": Dimension(integer=[1, 9], when="way == 'b'")}
    winner = {"x": 0.3, "idle": 7, "way": "b"}
    free, bound = (Space(dimensions, rules, PARAMETERS, {}) for rules in ([], ["x < 0.5 and way == 'a'"]))
    assert ablation.path(free, winner, predict) == [free.defaults, {"x": 0.3, "idle": 3, "way": "a"}, winner]
    assert ablation.path(bound, winner, predict) == [free.defaults, {"x": 0.9, "idle": 7, "way": "b"}, winner]


def test_the_anytime_cost_has_the_area_of_the_run():
    trace, target = [(1.0, 399.0), (4.0, 199.0), (6.0, 99.0)], 79.0
    area = 1 * 1 + 3 * (1 - 80 / 400) + 2 * (1 - 80 / 200) + 4 * (1 - 80 / 100)
    assert 10 * (1 - (target + 1) / (anytime_cost(trace, 10) + 1)) == pytest.approx(area)


@pytest.mark.parametrize("last", [50.0, 0.0, -50.0])
def test_an_earlier_result_is_always_the_better_one(last):
    costs = [anytime_cost([(at, last)], 10) for at in (0, 1, 5, 11)]
    assert costs[0] == pytest.approx(last)
    assert costs[0] < costs[1] < costs[2] < costs[3] < math.inf
    assert anytime_cost([(1, 1000.0), (5, last)], 10) < costs[2]


def test_held_out_and_training_instances_cover_every_stratum():
    subjects = [Subject.of(api.generate("tardiness", n, seed=seed)) for n in (4, 5, 6) for seed in range(10)]
    training, held_out = hold_out(stratified(subjects, None, np.random.RandomState(1)), 0.3)
    assert Counter(subject.named.instance.n for subject in held_out) == {4: 3, 5: 3, 6: 3}
    assert {subject.named.instance.n for subject in training[:3]} == {4, 5, 6}
