"""Each problem's fast pricing of moves against its naive twin: the plain checker on the changed sequence."""

import numpy as np
import pytest

import examples
from schedlab_instances.model.checker import check
from schedlab_instances.model.schedule import Schedule
from schedlab_solvers.due_windows import timeline as windows
from schedlab_solvers.due_windows.auto.problem import DueWindows
from schedlab_solvers.orders.auto import timeline as orders
from schedlab_solvers.orders.auto.common_sequence import CommonSequence
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.tardiness.auto.problem import Tardiness
from schedlab_solvers.tardiness.pricing import timeline as tardiness


def packed_line(instance):
    line = DueWindows(instance).whole().line
    columns = (line.jobs[name] for name in ("processing", "closes", "tardiness", "opens", "earliness"))
    return tardiness.new_timeline(line.setup, *columns)


def packed_cost(instance, sequence):
    ends = np.cumsum(instance.processing[sequence] + np.append(0, instance.setup[sequence[:-1], sequence[1:]]))
    return check(instance, Schedule.on_one_machine(np.array(sequence), ends, instance.processing))


# problem, module, line, twin
LINES = {
    "tardiness": ("tardiness", tardiness, lambda instance: Tardiness(instance).whole().line, examples.cost_of),
    "due-windows": ("due-windows", windows, lambda instance: DueWindows(instance).whole().line, examples.cost_of),
    "no-idle-time": ("due-windows", tardiness, packed_line, packed_cost),
    "orders": ("orders", orders, lambda data: CommonSequence(data, start_clock(None)).whole().line, examples.cost_of),
}


@pytest.mark.parametrize("kind", LINES)
@pytest.mark.parametrize("seed", range(12))
def test_a_move_is_priced_exactly_or_rightly_rejected(kind, seed):
    n, (problem, module, new_line, cost_of) = 9 + seed, LINES[kind]
    instance = examples.BY_PROBLEM[problem](seed, n, scale=10 ** (seed % 3 * 3))
    random, line = np.random.RandomState(seed), new_line(instance)
    module.refresh(line, 1)
    if seed % 2:  # bounds are tightest, and so most likely to be wrong, near an optimum
        alone = {} if problem == "orders" else {"proof": 0}
        line.job[1:-1] = examples.solve(instance, "auto", rounds=1, population=2, **alone).schedule.job[:n]
    random.shuffle(line.job[n - 2 : -1])
    sequence = line.job[1:-1].tolist()
    assert module.refresh(line, 1 if seed % 2 else n - 2) == cost_of(instance, sequence)
    all_moves = list(examples.moves(n))
    for index in random.permutation(len(all_moves))[:250]:
        first, first_stop, second, stop = all_moves[index]
        true = cost_of(instance, examples.moved(sequence, all_moves[index]))
        price, cuts = (
            (module.exchange_cost, (first, second, stop))
            if first_stop == second
            else (module.swap_cost, (first, second))
        )
        assert price(line, *cuts, true + 1) == price(line, *cuts, 2**62) == true
        assert price(line, *cuts, true) >= true
