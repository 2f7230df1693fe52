"""Seeded simulations: how often a false claim is made, a true difference is found, and an interval holds the truth."""

from itertools import combinations, product

import numpy as np
import pytest
from scipy import stats

from schedlab.analysis.duel import Duel, Matrices
from schedlab.analysis.intervals import lead_interval
from schedlab.analysis.multiplicity import ryan
from schedlab.analysis.pairs import Contest
from schedlab.analysis.signed_ranks import signed_rank_tests

# How each kind of gap is drawn, and its mean.
GAPS = {
    "normal": (lambda random, shape: random.normal(size=shape), 0),
    "skewed": (lambda random, shape: random.exponential(size=shape), 1),
    "lognormal": (lambda random, shape: random.lognormal(size=shape), np.exp(0.5)),
    "heavy-tailed": (lambda random, shape: random.standard_t(2, size=shape), 0),
    "mostly-zero": (lambda random, shape: random.exponential(size=shape) * (random.random(shape) < 0.3), 0.3),
    "two-valued": (lambda random, shape: random.integers(2, size=shape).astype(float), 0.5),
}


def contest_of(gaps):
    """Ranked by the data, as in a study. Each is named after its column."""
    order = np.argsort(gaps.mean(axis=0), kind="stable")
    return Contest(Matrices(gaps[:, order], gaps[:, order]), order.tolist())


def at_most(rate, trials):
    """What a true rate stays below in 99 of 100 simulations."""
    return stats.binom.ppf(0.99, trials, rate) / trials


def test_the_signed_rank_test_against_all_changes_of_sign():
    random = np.random.default_rng(1)
    differences = random.integers(-3, 5, size=(40, 9)).astype(float)
    for row, p, direction in zip(differences, *signed_rank_tests(differences), strict=True):
        row = row[row != 0]
        ranks = stats.rankdata(abs(row))
        balance = ranks @ np.sign(row)
        balances = np.array(list(product((-1, 1), repeat=len(row)))) @ ranks
        assert (p, direction) == (pytest.approx(np.mean(abs(balances) >= abs(balance))), np.sign(balance))


@pytest.mark.parametrize("instances", [1, 20, 50, 200])
def test_the_signed_rank_test_against_scipy(instances):
    differences = np.random.default_rng(instances).normal(0.2, size=(5, instances))
    assert signed_rank_tests(differences).p == pytest.approx([stats.wilcoxon(row).pvalue for row in differences])


def test_ryans_adjustment_against_every_group():
    def of_group(p_of_pair, p_of_others, count):
        size, ordered = len(p_of_others) + 2, np.sort([p_of_pair, *p_of_others])
        simes = (ordered / np.arange(1, size)).min() * size * (size - 1) / 2
        return simes if size >= count - 1 else simes * count / size

    random = np.random.default_rng(2)
    for count in [2, 3, 4, 9, 10] * 8:
        p_of_pair, *others = random.random(count - 1) ** 8
        groups = (group for size in range(count - 1) for group in combinations(others, size))
        hardest = max(of_group(p_of_pair, group, count) for group in groups)
        assert ryan(p_of_pair, np.array(others)) == pytest.approx(min(1, hardest))


@pytest.mark.parametrize("kind", GAPS)
@pytest.mark.parametrize(("configurations", "trials"), [(2, 600), (5, 300), (9, 200), (40, 40)])
def test_identical_configurations_are_seldom_told_apart(kind, configurations, trials):
    random = np.random.default_rng(configurations)
    studies = [contest_of(GAPS[kind][0](random, (24, configurations))) for _ in range(trials)]
    assert np.mean([set(study.beaten_by) != {None} for study in studies]) <= at_most(0.05, trials)


@pytest.mark.parametrize("group_size", [2, 4, 6])
def test_alike_configurations_are_seldom_told_apart_among_clearly_different_ones(group_size):
    """The hardest case for a step-down rule: the true differences are found at once, and so free the level."""
    random, groups, trials = np.random.default_rng(group_size), np.arange(12) // group_size, 250
    alike = [pair for pair in combinations(range(12), 2) if groups[pair[0]] == groups[pair[1]]]
    studies = [contest_of(random.normal(size=(24, 12)) + 10 * groups) for _ in range(trials)]
    false_claims = [any(study.adjusted(*pair) < 0.05 for pair in alike) for study in studies]
    assert np.mean(false_claims) <= at_most(0.05, trials)


@pytest.mark.parametrize(("instances", "advantage", "least_found"), [(12, 5, 0.99), (30, 1.5, 0.9)])
def test_a_real_winner_among_40_is_found_more_often_than_by_holm(instances, advantage, least_found):
    random, found, found_by_holm = np.random.default_rng(instances), [], []
    for _ in range(20):
        pairs = contest_of(random.normal(size=(instances, 40)) - advantage * (np.arange(40) == 7)).table()
        found.append((pairs["significant"] == "better").mean())
        found_by_holm.append((pairs["p_holm"] < 0.05).mean())
    assert np.mean(found) >= least_found > np.mean(found_by_holm)


@pytest.mark.parametrize("kind", GAPS)
@pytest.mark.parametrize(("instances", "least"), [(10, 0.89), (30, 0.93)])
def test_the_interval_of_a_lead_holds_the_true_mean(kind, instances, least):
    draw, mean = GAPS[kind]
    intervals = [lead_interval(row) for row in draw(np.random.default_rng(instances), (2000, instances))]
    assert np.mean([low <= mean <= high for _, low, high in intervals]) >= least


@pytest.mark.parametrize("kind", ["normal", "lognormal", "heavy-tailed"])
def test_the_intervals_against_a_winner_picked_from_the_data_all_hold(kind):
    random, trials, misses = np.random.default_rng(3), 120, 0
    means = np.linspace(0, 0.3, 12)
    for _ in range(trials):
        pairs = contest_of(GAPS[kind][0](random, (20, 12)) + means).table()
        true_leads = means[pairs["against"].cast(int)] - means[int(pairs["configuration"][0])]
        misses += ((true_leads < pairs["lead_low"].to_numpy()) | (true_leads > pairs["lead_high"].to_numpy())).any()
    assert misses / trials <= at_most(0.05, trials)


def test_the_share_of_instances_on_which_tied_configurations_could_differ():
    """If they differed on 26 % of all instances, ten ties in a row would have a chance of 5 %."""
    tied = Duel.between(Matrices(np.zeros((10, 2)), np.zeros((10, 2))), 0, 1, 0.05)
    assert "up to 26 %" in tied.doubt()
    assert (np.random.default_rng(4).random((5000, 10)) > 0.26).all(axis=1).mean() == pytest.approx(0.05, abs=0.01)
