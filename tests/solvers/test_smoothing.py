"""The smoothed values of a network against a sum over all of its paths."""

import math

import numpy as np
import pytest

from networks import paths_from, small_network
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.time_network.smoothing import smooth

N = 5


def result_of(steps):
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


@pytest.mark.parametrize("seed", range(6))
def test_the_values_weigh_all_paths_and_no_order_is_visited_more_than_once_on_average(seed):
    clock = start_clock(None)
    orders, network = small_network(N, seed)
    temperature = 0.2 * orders.of["revenue"].mean()
    values, multipliers = result_of(smooth(network, np.zeros(N + 1), np.zeros(N + 1, bool), temperature, clock))

    paths = [network.nodes[path] for path in paths_from(network, 0)]
    weights = np.exp([(path["revenue"] - multipliers[path["job"]]).sum() / temperature for path in paths])
    visits = weights @ np.array([np.bincount(path["job"], minlength=N + 1) for path in paths]) / weights.sum()
    assert values.ahead["best"][0] / temperature == pytest.approx(math.log(weights.sum()), abs=0.01)
    assert visits.max() < 1.05
    assert visits[multipliers > 0] == pytest.approx(1, abs=0.05)
