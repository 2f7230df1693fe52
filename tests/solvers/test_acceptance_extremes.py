"""No optimum changes and no bound turns false, however large or small the dates, durations and revenues are."""

from pathlib import Path

import numpy as np
import pytest

import awkward_orders
import examples
from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_instances.reading import read_instance
from schedlab_solvers.acceptance.common import packing

CASES = Path(__file__).parents[1] / "fixtures/proofs"
PROVERS = ["exact", "auto", "lagrangian-bb", "milp", "atif"]
TIME_INDEXED = ["lagrangian-bb", "atif"]
# These hold the whole horizon, or need every order to take time.
NOT_FOR_TIME_INDEXED = ("zeros", "instant", "long", "mixed times", "multiples", "overdue")


def solve(instance, name):
    """With as little help from heuristics as the solver allows."""
    settings = {"exact": {"annealing": 0}, "milp": {"bare": True}, "atif": {"bare": True}}.get(name, {})
    return examples.solve(instance, name, **settings)


def assert_proved(outcome, optimum):
    assert outcome.optimal
    assert outcome.objective == pytest.approx(optimum, rel=1e-5, abs=0)


@pytest.mark.parametrize(
    ("case", "names", "optimum"),
    [
        ("instant-2", ["exact", "auto", "milp"], 2),
        ("tiny-revenue", PROVERS, 5e-10),
        ("milp-offset1.7e9-false-n3", PROVERS, 2.31),
        ("milp-scale1e8-false-n2", ["exact", "auto", "milp"], 23),
    ],
)
def test_instances_that_once_had_false_proofs(case, names, optimum):
    instance = read_instance(CASES / f"{case}.json").instance
    for name in names:
        assert_proved(solve(instance, name), optimum)
    assert examples.solve(instance, "ils-oas").objective == pytest.approx(optimum, abs=0)


@pytest.mark.parametrize("name", PROVERS)
@pytest.mark.parametrize("kind", awkward_orders.KINDS)
def test_awkward_instances_get_their_optimum_and_a_valid_bound(kind, name):
    if name in TIME_INDEXED and kind in NOT_FOR_TIME_INDEXED:
        pytest.skip("a time-indexed method cannot hold this kind")
    for seed in range(1 if name in ("milp", "atif") else 4):
        instance = awkward_orders.awkward(kind, seed, 4 + seed)
        outcome, optimum = solve(instance, name), awkward_orders.optimum(instance)
        assert outcome.objective == pytest.approx(optimum, rel=1e-5, abs=0)
        assert outcome.optimal or (kind in ("mixed money", "large money", "overdue") and outcome.bound >= optimum)


@pytest.mark.parametrize("name", PROVERS)
@pytest.mark.parametrize("shift", [1000, 1_700_000_000, 10**12 - 10**4])
def test_shifting_all_dates_changes_no_optimum(name, shift):
    instance = examples.acceptance(shift % 7, 5)
    dates = {date: instance.arrays()[date] + shift for date in ("release", "due", "deadline")}
    assert_proved(solve(AcceptanceInstance.of(**instance.arrays() | dates), name), examples.most_revenue(instance))


@pytest.mark.parametrize("name", ["exact", "auto", "milp"])
@pytest.mark.parametrize("factor", [60, 100_003, 10**8, 10**9 + 7])
def test_scaling_all_times_changes_no_optimum(name, factor):
    instance = examples.acceptance(factor % 11, 5)
    scaled = AcceptanceInstance.of(**awkward_orders.with_times_scaled(instance.arrays(), factor))
    assert_proved(solve(scaled, name), examples.most_revenue(instance))


@pytest.mark.parametrize("name", [*PROVERS, "ils-oas"])
@pytest.mark.parametrize("exponent", [-300, -12, -5, 4, 10])
def test_scaling_all_money_changes_no_optimum(name, exponent):
    instance, factor = examples.acceptance(exponent % 13, 5), 10.0**exponent
    money = {amount: instance.arrays()[amount] * factor for amount in ("revenue", "weight")}
    outcome = solve(AcceptanceInstance.of(**instance.arrays() | money), name)
    assert outcome.objective / factor == pytest.approx(examples.most_revenue(instance))
    assert outcome.optimal == (name != "ils-oas")
    assert outcome.trace[-1][1] / factor == pytest.approx(outcome.objective / factor)


@pytest.mark.parametrize("name", PROVERS)
def test_one_huge_revenue_does_not_hide_the_small_ones(name):
    ones = np.ones(3, np.int64)
    instance = AcceptanceInstance.of(processing=ones, due=2 * ones, deadline=2 * ones, revenue=[1e9, 1, 2], weight=ones)
    outcome = solve(instance, name)
    assert (outcome.objective, outcome.optimal) == (1e9 + 2, True)


def test_no_proof_is_claimed_where_the_arithmetic_cannot_carry_it():
    ones = np.ones(3, np.int64)
    instance = AcceptanceInstance.of(
        processing=ones, due=2 * ones, deadline=2 * ones, revenue=[1e12, 0.01, 0.02], weight=ones
    )
    outcome = solve(instance, "exact")
    assert outcome.bound >= 1e12 + 0.02
    assert not outcome.optimal


@pytest.mark.parametrize("name", [*PROVERS, "ils-oas"])
def test_a_limit_that_ends_while_the_instance_is_packed_gives_the_deadline_order(name, monkeypatch):
    monkeypatch.setattr(packing, "_SETUPS_PER_CLOCK_READING", 1)
    instance = examples.acceptance(3, 6)
    outcome = examples.solve(instance, name, time_limit=1e-9)
    assert outcome.objective == pytest.approx(examples.cost_of(instance, np.argsort(instance.deadline, kind="stable")))
    assert outcome.bound is None if name == "ils-oas" else outcome.bound >= examples.most_revenue(instance)


def test_packing_row_by_row_gives_the_same_orders(monkeypatch):
    instance = examples.acceptance(4, 9)
    whole = packing.orders_of(instance)
    monkeypatch.setattr(packing, "_SETUPS_PER_CLOCK_READING", 20)
    assert all(map(np.array_equal, whole, packing.orders_of(instance)))
    others = [np.delete(whole.duration[:, order], order) for order in range(9)]
    assert whole.of["shortest"][:9].tolist() == [column.min() for column in others]
