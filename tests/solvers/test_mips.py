"""What all MIPs share: checked answers, a simple rule to fall back on, and a HiGHS that users cannot disturb."""

import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import examples
from harness import ROOT
from schedlab_instances.generation import generate
from schedlab_instances.problems.orders.instance import OrdersInstance
from schedlab_instances.reading import read_instance
from schedlab_solvers.shared import checked_mip, highs
from schedlab_solvers.shared.highs_server import Progress, Solution

MIPS = [("acceptance", "milp"), ("acceptance", "atif"), ("orders", "milp"), ("orders", "mfp")]


def test_the_orders_instance_that_once_had_a_false_bound():
    instance = read_instance(Path(__file__).parents[1] / "fixtures/proofs/orders-milp-1e10-false-n4.json").instance
    outcome = examples.solve(instance, "milp", bare=True)
    assert outcome.objective == outcome.bound == 562_436_004_112


@pytest.mark.parametrize("factor", [7, 100_003, 10**9])
def test_scaling_orders_scales_their_optimum(factor):
    small, large = (examples.orders(factor % 5, 4, scale) for scale in (1, factor))
    outcome = examples.solve(large, "milp", bare=True)
    assert (outcome.objective, outcome.optimal) == (factor * examples.least_cost(small), True)
    common = examples.solve(large, "mfp", bare=True)
    assert common.objective == factor * examples.least_cost(small, common=True)


@pytest.mark.parametrize("digits", [4, 6, 8, 10])
def test_orders_with_many_digits_get_their_optimum_and_a_valid_bound(digits):
    random, size = np.random.default_rng(digits), 10**digits
    instance = OrdersInstance.of(
        processing=random.integers(0, size, (2, 3)),
        setup=random.integers(0, size, (2, 3, 3)),
        due=[-(10**11), *random.integers(0, 2 * size, 2)],
    )
    outcome, common = (examples.solve(instance, name, bare=True) for name in ("milp", "mfp"))
    assert outcome.bound <= outcome.objective == examples.least_cost(instance)
    assert common.counters["common_sequence_bound"] == common.objective == examples.least_cost(instance, common=True)


def test_a_model_that_cannot_tell_the_schedules_apart_says_so(monkeypatch):
    monkeypatch.setattr(checked_mip, "_MOST_ROUNDS", 2)
    instance = OrdersInstance.of(processing=[[10**11 + extra for extra in (3, 1, 4, 2)]], due=[0] * 4)
    outcome = examples.solve(instance, "milp")
    assert not outcome.optimal
    assert outcome.bound <= examples.least_cost(instance)
    assert outcome.counters[checked_mip.UNRESOLVED] == 1


def answering(monkeypatch, *progress):
    monkeypatch.setattr(checked_mip, "run_highs", lambda *_: iter(progress))


@pytest.mark.parametrize(("problem", "name"), MIPS)
def test_a_poor_schedule_gives_way_to_the_rule_unless_the_bare_model_is_asked_for(problem, name, monkeypatch):
    instance = generate(problem, 8, 1, {"tau": 0.5}).instance
    rule = np.argsort(instance.deadline if problem == "acceptance" else instance.due, kind="stable")
    answering(monkeypatch, Progress(-math.inf, Solution(rule[::-1], rule[:0])))
    helped, bare = (examples.solve(instance, name, bare=bare) for bare in (False, True))
    assert helped.objective == pytest.approx(examples.cost_of(instance, rule))
    assert bare.objective == pytest.approx(examples.cost_of(instance, rule[::-1]))
    assert helped.objective > bare.objective if instance.maximise else helped.objective < bare.objective
    assert (helped.counters["found_by_model"], bare.counters["found_by_model"]) == (0, 1)


@pytest.mark.parametrize("problem", ["acceptance", "orders"])
@pytest.mark.parametrize("claimed", [1e9, math.inf], ids=["too high", "infeasible"])
def test_a_bound_that_a_schedule_contradicts_is_dropped(problem, claimed, monkeypatch):
    answering(monkeypatch, Progress(claimed, is_solved=True))
    outcome = examples.solve(generate(problem, 8, 1, {"tau": 0.7}).instance, "milp")
    assert not outcome.optimal
    assert outcome.counters[checked_mip.CONTRADICTED] == 1


def test_a_server_that_died_is_started_again():
    instance = examples.orders(1, 3)
    before = examples.solve(instance, "milp")
    highs._server._process.kill()
    highs._server._process.wait()
    assert examples.solve(instance, "milp").objective == before.objective


USES_HIGHS_THREADS = """
import highspy
highs = highspy.Highs()
highs.silent()
highs.setOptionValue("threads", 2)
x, y = highs.addIntegral(0, 9), highs.addIntegral(0, 9)
highs.addConstr(2 * x + 3 * y <= 11)
highs.maximize(3 * x + 4 * y)
"""
# OR-Tools brings its own copy of HiGHS, after which highspy cannot be imported.
CANNOT_IMPORT_HIGHSPY = "sys.modules['highspy'] = None"


@pytest.mark.parametrize("users_code", [USES_HIGHS_THREADS, CANNOT_IMPORT_HIGHSPY], ids=["threads", "clash"])
def test_what_a_users_solver_has_loaded_does_not_matter(users_code):
    script = f"""
import sys
{users_code}
import examples
instance = examples.orders(2, 4)
outcome = examples.solve(instance, "milp", bare=True)
assert outcome.optimal and outcome.objective == examples.least_cost(instance)
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT / "tests/support", capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_mips_load_no_highs_into_the_worker():
    examples.solve(examples.orders(2, 3), "milp")
    assert "highspy" not in sys.modules
