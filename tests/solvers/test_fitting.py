"""The annealing of a given set of orders, on instances with one hidden sequence that fits."""

import numpy as np
import pytest

from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_solvers.acceptance.annealing.fitting import fit
from schedlab_solvers.acceptance.common.decoding import decode
from schedlab_solvers.acceptance.common.packing import pack
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.shared.rng import new_stream

N, CHOSEN = 16, 12


@pytest.mark.parametrize("unit", [1, 10**7])
@pytest.mark.parametrize("seed", range(4))
def test_the_chosen_orders_fit_where_only_the_shortest_setups_allow_it(seed, unit):
    random, clock, ones = np.random.default_rng(seed), start_clock(None), np.ones(N, np.int64)
    hidden, processing = random.permutation(N)[:CHOSEN], random.integers(1, 20, N)
    setup = random.integers(1, 10, (N, N))
    setup[hidden[:-1], hidden[1:]] = 0
    due = unit * processing[hidden].sum() * ones
    instance = AcceptanceInstance.of(
        processing=unit * processing, setup=unit * setup, due=due, deadline=due, revenue=ones, weight=ones
    )
    orders = pack(instance, clock).orders
    chosen, stream = np.isin(np.arange(N + 1), hidden), new_stream(seed)
    tries = (fit(orders, chosen, 0.0, 10**6, stream, clock) for _ in range(5))
    assert hidden.tolist() in (decode(orders, sequence).accepted.tolist() for sequence in tries)
