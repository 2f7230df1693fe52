"""Each problem's fast pricing of moves against its naive twin: the plain checker on the changed sequence."""

import numpy as np
import pytest

import examples
from schedlab_solvers.due_windows import timeline as windows
from schedlab_solvers.due_windows.timing import new_timer
from schedlab_solvers.orders.auto import timeline as orders
from schedlab_solvers.tardiness import timeline as tardiness

LINES = {
    "tardiness": (tardiness, tardiness.new_timeline),
    "due-windows": (windows, lambda instance: windows.new_timeline(new_timer(instance))),
    "orders": (orders, orders.new_timeline),
}


@pytest.mark.parametrize("problem", LINES)
@pytest.mark.parametrize("seed", range(12))
def test_a_move_is_priced_exactly_or_rightly_rejected(problem, seed):
    n, (module, new_line) = 9 + seed, LINES[problem]
    instance = examples.BY_PROBLEM[problem](seed, n, scale=10 ** (seed % 3 * 3))
    random, line = np.random.RandomState(seed), new_line(instance)
    module.refresh(line, 1)
    if seed % 2:  # bounds are tightest, and so most likely to be wrong, near an optimum
        line.job[1:-1] = examples.solve(instance, "auto", rounds=1, population=2).schedule.job[:n]
    random.shuffle(line.job[n - 2 : -1])
    sequence = line.job[1:-1].tolist()
    assert module.refresh(line, 1 if seed % 2 else n - 2) == examples.cost_of(instance, sequence)
    all_moves = list(examples.moves(n))
    for index in random.permutation(len(all_moves))[:250]:
        first, first_stop, second, stop = all_moves[index]
        true = examples.cost_of(instance, examples.moved(sequence, all_moves[index]))
        price, cuts = (
            (module.exchange_cost, (first, second, stop))
            if first_stop == second
            else (module.swap_cost, (first, second))
        )
        assert price(line, *cuts, true + 1) == price(line, *cuts, 2**62) == true
        assert price(line, *cuts, true) >= true
