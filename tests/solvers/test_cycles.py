"""Networks with forbidden cycles against a list of all their paths."""

import numpy as np
import pytest

from networks import paths_from, small_network
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.time_network.cycles import Stretch, forbid_repeat, without_cycles
from schedlab_solvers.time_network.paths import best_path, new_paths, solve_backwards

N = 5


def all_paths(network):
    return sorted(network.nodes[path][["job", "time", "start", "revenue"]].tolist() for path in paths_from(network, 0))


def repeats_in(path, stretch):
    return sum(job == stretch.job and stretch.first <= time <= stretch.last for job, time, *_ in path) > 1


def is_schedule(path):
    return len({job for job, *_ in path}) == len(path)


@pytest.mark.parametrize("seed", range(8))
def test_exactly_the_paths_with_a_forbidden_repeat_are_lost(seed):
    (_, network), random = small_network(N, seed), np.random.default_rng(seed)
    expected = all_paths(network)
    for _ in range(6):
        job = int(random.integers(N))
        times = random.choice(network.nodes["time"][network.nodes["job"] == job], 2)
        stretch = Stretch(job, int(times.min()), int(times.max()))
        network = forbid_repeat(network, stretch, start_clock(None))
        expected = [path for path in expected if not repeats_in(path, stretch)]
        assert all_paths(network) == expected
        assert (np.diff(network.nodes["time"][:-1]) >= 0).all()


@pytest.mark.parametrize("seed", range(4))
def test_rounds_against_the_remaining_cycles_leave_just_the_schedules(seed):
    _, network = small_network(N, seed)
    before, effort = all_paths(network), 1
    while effort:
        paths = [network.nodes[path] for path in paths_from(network, 0)]
        assert without_cycles(network, paths, 0, start_clock(None)) == (network, 0)
        network, effort = without_cycles(network, paths, 2**30, start_clock(None))
    assert before != all_paths(network) == list(filter(is_schedule, before))


@pytest.mark.parametrize("seed", range(3))
def test_overlapping_stretches_do_not_multiply_a_large_network(seed):
    (_, network), clock = small_network(25, seed), start_clock(None)
    paths = new_paths(network)
    solve_backwards(network, paths, np.zeros(26), clock)
    stronger, _ = without_cycles(network, [best_path(network, paths)], 2**30, clock)
    assert 1 < len(stronger.heads) / len(network.heads) < 1.5
