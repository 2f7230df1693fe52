"""The vector screens against their naive twin: every move made, and priced in plain Python."""

import numpy as np
import pytest

import examples
from schedlab_solvers.sequencing.exchange import insertion, swap
from schedlab_solvers.sequencing.line import window_setups
from schedlab_solvers.tardiness.pricing.screens import Sieve, bound_at, screen_places, screen_swaps
from schedlab_solvers.tardiness.pricing.tables import rounding
from schedlab_solvers.tardiness.pricing.timeline import new_timeline, refresh


def random_line(seed, n, scale=1):
    """Every other one has earliness. The dummy has a weight, as in a window."""
    instance, random = examples.tardiness(seed, n, scale), np.random.RandomState(seed)
    setup = window_setups(instance.setup, np.arange(n), instance.initial_setup, random.randint(0, 5, n))
    due, earliness = np.append(instance.due, 5 * n * scale), random.randint(0, 4, n) * (seed % 2)
    line = new_timeline(setup, instance.processing, due, np.append(instance.weight, 3), due[:n] - 7, earliness)
    random.shuffle(line.job[1:-1])
    refresh(line, 1)
    random.shuffle(line.job[n // 2 : -1])
    refresh(line, n // 2)
    return line


def cost_and_setup(line, sequence):
    path = [line.job[0], *sequence, line.job[0]]
    jobs, setups = line.jobs[path[1:]], line.setup[path[:-1], path[1:]]
    ends = np.cumsum(setups + jobs["processing"])
    late, early = np.maximum(ends - jobs["due"], 0), np.maximum(jobs["opens"] - ends, 0)
    return np.array([jobs["weight"] @ late + jobs["earliness"] @ early, setups.sum()])


def screenings(line, sieve):
    """For each job's swaps and some blocks: what the screen gave, and the true changes by target."""
    n, sequence = len(line.job) - 2, line.job[1:-1].tolist()
    present = cost_and_setup(line, sequence)

    def changes(moves):
        return {target: cost_and_setup(line, examples.moved(sequence, move)) - present for target, move in moves}

    for first in range(1, n + 1):
        others = [other for other in range(1, n + 1) if abs(other - first) > 1]
        yield screen_swaps(line, first, sieve), changes((other, swap(first, other)) for other in others)
        for stop in {first + 1, min(first + 3, n + 1), min(first + 25, n + 1)}:
            targets = [target for target in range(1, n + 2) if not first <= target <= stop]
            moves = ((target, insertion(first, stop - first, target)) for target in targets)
            yield screen_places(line, first, stop, sieve), changes(moves)


@pytest.mark.parametrize(("seed", "n"), list(enumerate([2, 3, 9, 15, 16, 17, 33, 34])))
def test_a_screen_bounds_every_move_and_lists_those_that_may_improve(seed, n):
    line, sieve = random_line(seed, n), Sieve(2, n, 6, 0, 1)
    for sifted, changes in screenings(line, sieve):
        assert all(bound_at(line, target) <= cost for target, (cost, _) in changes.items())
        considered = {target: setup for target, (_, setup) in changes.items() if 2 <= target <= n and setup <= 6}
        expected = [target for target, setup in considered.items() if bound_at(line, target) < (setup < 0)]
        assert sorted(line.tables.survivors[: sifted.survivors]) == expected
        assert sifted.considered == len(considered)


def test_a_screen_rules_out_most_moves_that_do_not_improve():
    line = random_line(0, 30)
    useless = [
        bound_at(line, target) >= 0
        for _, changes in screenings(line, Sieve(1, 31, 10**6, 0, 1))
        for target, (cost, _) in changes.items()
        if cost >= 0
    ]
    assert np.mean(useless) > 0.7


@pytest.mark.parametrize("seed", [0, 2, 4])
def test_large_times_overrate_a_move_by_no_more_than_the_stated_rounding(seed):
    line = random_line(seed, 20, scale=1_000_003)
    error = rounding(line.tables.longest_setup, line.jobs).cost
    assert error > 0
    for _, changes in screenings(line, Sieve(1, 21, 10**6, 0, 1)):
        assert all(bound_at(line, target) <= cost + error for target, (cost, _) in changes.items())
