import numpy as np
import pytest

import examples
from harness import ROOT
from schedlab_instances.catalogue.reference_tables import read_references
from schedlab_instances.generation import generate
from schedlab_instances.problems.tardiness.instance import TardinessInstance
from schedlab_instances.reading import read_instance
from schedlab_solvers.sequencing.exchange import NO_MOVE
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.tardiness.auto.problem import Tardiness
from schedlab_solvers.tardiness.ils_rvnd.neighbourhoods import Neighbourhoods, scan
from schedlab_solvers.tardiness.ils_rvnd.setup_filter import NO_FILTER, learned_threshold
from schedlab_solvers.tardiness.pricing.tables import rounding
from schedlab_solvers.tardiness.pricing.timeline import refresh


def test_threshold_follows_the_papers_example():
    sample = [27, -8, -6, -3, -1, 3, 5, 12, 15, 33]
    assert [learned_threshold(sample, theta) for theta in (0.85, 0, 1)] == [15, -8, 33]
    assert learned_threshold([], 0.75) == NO_FILTER
    assert learned_threshold(range(1, 101), 0.29) == 29


def total_setup(instance, sequence):
    return instance.initial_setup[sequence[0]] + instance.setup[sequence[:-1], sequence[1:]].sum()


@pytest.mark.parametrize("length", [0, 1, 3])
@pytest.mark.parametrize("n", [9, 66])  # a screen works on 16 targets at a time
def test_a_scan_finds_the_best_move_that_passes_the_filter(length, n):
    instance, start, threshold = generate("tardiness", n, 1, {}).instance, list(range(n)), -4
    if length:
        rests = [(start[at : at + length], start[:at] + start[at + length :], at) for at in range(n - length + 1)]
        neighbours = [
            rest[:to] + block + rest[to:] for block, rest, at in rests for to in range(len(rest) + 1) if to != at
        ]
    else:
        neighbours = [examples.moved(start, (a, a + 1, b, b + 1)) for a in range(1, n) for b in range(a + 1, n + 1)]
    passing = [one for one in neighbours if total_setup(instance, one) - total_setup(instance, start) <= threshold]
    line, seen, evaluated = Tardiness(instance).whole().line, np.zeros(4, int), np.zeros(4, int)
    changes, error = np.zeros(n * n, int), rounding(line.tables.longest_setup, line.jobs)
    kinds = Neighbourhoods(np.arange(4), np.full(4, threshold), seen, evaluated, changes, False, False, error)
    present = refresh(line, 1)
    move = scan(line, kinds, length, start_clock(None)).move
    cost = present if move == NO_MOVE else examples.cost_of(instance, examples.moved(start, move))
    assert cost == min(present, *(examples.cost_of(instance, one) for one in passing))
    assert (seen[length], evaluated[length]) == (len(neighbours), len(passing))


@pytest.mark.parametrize("name", ["ils-rvnd", "ils-rvnd-fast"])
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("scale", [1, 10_007])
def test_bounds_leave_the_search_as_it_is_with_plain_evaluation(name, seed, scale):
    instance = examples.tardiness(seed, 16, scale)
    bounded, plain = (examples.solve(instance, name, restarts=3, evaluation=how) for how in ("bounded", "plain"))
    assert np.array_equal(bounded.schedule, plain.schedule)
    assert bounded.counters == plain.counters


def test_only_the_fast_variant_skips_moves_and_a_lower_theta_skips_more():
    instance = generate("tardiness", 20, 1, {}).instance
    runs = [("ils-rvnd", {}), ("ils-rvnd-fast", {"theta": 1}), ("ils-rvnd-fast", {"theta": 0.3})]
    counters = [examples.solve(instance, name, restarts=3, **settings).counters for name, settings in runs]
    shares = [counted["moves_skipped"] / counted["moves"] for counted in counters]
    assert 0 == shares[0] < shares[1] < shares[2]


@pytest.mark.parametrize("seed", range(10))
def test_heuristics_find_the_optimum_of_six_jobs(seed):
    instance = examples.tardiness(seed, 6)
    optimum = examples.least_cost(instance)
    for name in ("auto", "ils-rvnd", "ils-rvnd-fast"):
        outcome = examples.solve(instance, name)
        assert (outcome.objective, outcome.optimal) == (optimum, optimum == 0 or name == "auto")
    assert examples.solve(instance, "auto", proof=0).objective == optimum


@pytest.mark.parametrize("seed", range(4))
def test_a_job_of_huge_weight_does_not_hide_the_moves_of_the_others(seed):
    plain = generate("tardiness", 14, seed, {"tau": 0.6}).instance
    instance = TardinessInstance.of(**{**plain.arrays(), "weight": plain.weight * np.where(np.arange(14), 1, 10**8)})
    assert Tardiness(instance).whole().line.tables.doubt > 0 == Tardiness(plain).whole().line.tables.doubt
    assert examples.solve(instance, "auto", proof=0).objective == examples.solve(instance, "ils-rvnd").objective


@pytest.mark.public_data
@pytest.mark.parametrize("name", ["auto", "ils-rvnd-fast"])
def test_reference_values_of_rubin_and_ragatz_are_reached(public_data, name):
    references = read_references(public_data / "reference/rubin-gagne.csv")
    for path in sorted(public_data.glob("rubin-gagne/PROB[45]0*")):
        named = read_instance(path)
        assert examples.solve(named.instance, name).objective == references[named.name].value


@pytest.mark.public_data
def test_eased_rounds_leave_the_basin_that_gives_up_one_job(public_data):
    """The optimum is 761. Plain rounds end at about 1,030."""
    instance = read_instance(public_data / "cicirello/wt_sds_24.instance").instance
    outcomes = [examples.solve(instance, "auto", seed, rounds=3, proof=0) for seed in (1, 2, 3)]
    outcome = min(outcomes, key=lambda outcome: outcome.objective)
    assert 761 <= outcome.objective < 950
    assert outcome.objective == outcome.trace[-1][1] == min(objective for _, objective in outcome.trace)


def test_300_jobs_without_setups_get_the_long_moves_that_they_need():
    """Moves of at most 60 positions stall at 826,921. The best known is 795,476; some seeds end 0.04 % above it."""
    instance = read_instance(ROOT / "tests/fixtures/long-moves-needed.csv").instance
    assert examples.solve(instance, "auto").objective <= 1.001 * 795_476
