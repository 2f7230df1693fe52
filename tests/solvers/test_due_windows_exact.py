"""The dynamic program for due windows against brute force, and the turns that it takes with a heuristic."""

from functools import cache

import numpy as np
import pytest

import examples
from schedlab_instances.catalogue.reference_tables import read_references
from schedlab_instances.generation import generate
from schedlab_instances.model.checker import check, schedule_of
from schedlab_instances.reading import read_instance
from schedlab_solvers.due_windows.exact import curves, proof
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.shared.incumbent import new_incumbent
from schedlab_solvers.shared.proving import search_and_prove
from schedlab_solvers.solver import Outcome, Request


@cache
def example(seed, scale=1):
    instance = examples.due_windows(seed, 1 + seed % 6, scale)
    return instance, examples.least_cost(instance)


def in_file_order(request):
    schedule = schedule_of(request.instance, range(request.instance.n))
    cost = check(request.instance, schedule)
    return Outcome(schedule, cost, trace=[(0.0, cost)], counters={"searches": 1})


def solve(instance, share=1, time_limit=None):
    outcome = search_and_prove(Request(instance, {"proof": share}, 1, time_limit), in_file_order, proof.Proof)
    assert check(instance, outcome.schedule) == outcome.objective == outcome.trace[-1][1]
    return outcome


@pytest.mark.parametrize("scale", [1, 10**9])
@pytest.mark.parametrize("seed", range(48))
def test_the_optimum_is_found_from_a_poor_schedule(seed, scale):
    instance, optimum = example(seed, scale)
    outcome = solve(instance, time_limit=[None, 600][seed % 5 % 2])
    assert (outcome.objective, outcome.bound, outcome.optimal) == (optimum, optimum, True)


@pytest.mark.parametrize("seed", range(48))
def test_the_hardest_pruning_keeps_the_optimum(seed):
    instance, optimum = example(seed)
    best = new_incumbent(instance.n, start_clock(None))
    best.costs[0] = optimum + 1
    search = proof.Proof(instance, best)
    assert all(search.bound is None for _ in search.steps())
    assert search.bound == examples.cost_of(instance, best.sequence) == optimum


def _curve(random):
    times = np.append(0, np.sort(random.choice(np.arange(1, 40), 5, replace=False)))
    curve = curves.new_pieces(7)
    curve[:6] = list(zip(times, random.integers(0, 200, 6), [*-random.integers(0, 9, 5), 0], strict=True))
    curve[0], curve[6] = (0, curves.IMPOSSIBLE, 0), (curves.NEVER, 0, 0)
    return curve


def _at(curve, time):
    start, cost, slope = curve[curves.piece_at(curve, max(time, 0))].tolist()
    return cost + slope * (time - start)


@pytest.mark.parametrize("seed", range(20))
def test_the_lower_envelope_is_the_lesser_value_at_every_time(seed):
    random, lower, delay = np.random.default_rng(seed), curves.new_pieces(28), seed % 7
    one, other = _curve(random), _curve(random)
    curves.lower_envelope(one, other, delay, lower)
    assert [_at(lower, time) for time in range(60)] == [min(_at(one, t), _at(other, t - delay)) for t in range(60)]


def test_no_proof_is_claimed_when_the_curves_outgrow_their_room(monkeypatch):
    monkeypatch.setattr(proof, "_MOST_PIECES", 40)
    outcome = solve(example(5)[0])
    assert (outcome.bound, outcome.optimal) == (None, False)


@pytest.mark.parametrize(("n", "share"), [(6, 0), (20, 0.2), (40, 1)])
def test_the_heuristic_runs_once_and_alone_where_a_proof_is_unwanted_or_too_dear(n, share):
    outcome = solve(examples.due_windows(1, n), share)
    assert (outcome.bound, outcome.counters) == (None, {"searches": 1})


@pytest.mark.public_data
def test_proved_values_agree_with_the_published_optima(public_data):
    optima = read_references(public_data / "reference/gomes-jr.csv")
    named = [read_instance(path) for path in sorted(public_data.glob("gomes-jr/**/*.*")) if path.stem in optima]
    proved = [one for one in named if optima[one.name].bound == optima[one.name].value]
    assert [solve(one.instance).objective for one in proved] == [optima[one.name].value for one in proved] != []


def test_auto_stops_at_a_proof_of_fifteen_jobs():
    outcome = examples.solve(generate("due-windows", 15, 1, {"tau": 0.7}).instance, "auto", time_limit=3600)
    assert outcome.bound == outcome.objective > 0
    assert outcome.optimal
