"""The positional models of Antonioli, Rodrigues and Prata (sections 2.1.1 and 3.1), with their constraint numbers."""

from functools import partial
from typing import NamedTuple

import numpy as np

from schedlab_instances.model.parameters import Params
from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.orders.instance import OrdersInstance
from schedlab_solvers.orders.schedules import new_best, offer_lanes, one_sequence_suffices, outcome
from schedlab_solvers.shared.checked_mip import BARE, Judge, solve_checked
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.shared.linear_model import MEMORY, Formulated, LinearModel, Objective, require_memory, tick_for
from schedlab_solvers.shared.rehearsals import tiny_instance
from schedlab_solvers.solver import Outcome, Request, Solver

_NONZEROS_PER_SETUP, _NONZEROS_PER_OPERATION = 3, 6  # at each position


class _Times(NamedTuple):
    """An instance in small whole numbers."""

    processing: Ints
    setup: Ints
    due: Ints


def _in_few_ticks(instance: OrdersInstance) -> tuple[_Times, Objective]:
    """Where a tick does not divide all times, durations are rounded down and due dates up, so no order gets later."""
    horizon = int(_longest_makespans(instance.processing, instance.setup).max())
    overdue_at_the_start = int(np.maximum(-instance.due, 0).sum())
    due = np.clip(instance.due, 0, horizon)
    tick = tick_for(horizon, instance.processing, instance.setup, due)
    times = _Times(instance.processing // tick, instance.setup // tick, (due + tick - 1) // tick)
    return times, Objective(unit=tick, offset=overdue_at_the_start, is_whole=True)


def _longest_makespans(processing: Ints, setup: Ints) -> Ints:
    by_machine: Ints = (processing + setup.max(axis=1)).sum(axis=1)
    return by_machine


def _formulate(instance: OrdersInstance, common: bool) -> Formulated:
    """With `common`, all machines share one sequence."""
    times, objective = _in_few_ticks(instance)
    machines, n = times.processing.shape
    sequences = 1 if common else machines
    model = LinearModel()
    placed = model.variables((sequences, n, n), upper=1, whole=True)  # x, by machine, position and order
    one_order_a_position = model.rows((sequences, n, 1), lower=1, upper=1)  # (5), (13)
    model.add(one_order_a_position, placed)
    one_position_an_order = model.rows((sequences, 1, n), lower=1, upper=1)  # (6), (14)
    model.add(one_position_an_order, placed)
    end = _completion_times(model, times, np.broadcast_to(placed, (machines, n, n)))
    tardiness = model.variables(n, cost=1)  # (4), (12)
    if common:  # (17): tardiness by position
        late = model.rows((machines, n), upper=0)
        model.add(late, end)
        model.add(late[:, :, None], placed, -times.due)
    else:  # (9): tardiness by order, with the least M that is valid for each machine and order in place of (11)
        big = np.maximum(_longest_makespans(times.processing, times.setup)[:, None, None] - times.due, 0)
        late = model.rows((machines, n, n), upper=big + times.due)
        model.add(late, end[:, :, None])
        model.add(late, placed, big)
    model.add(late, tardiness, -1)
    return Formulated(model, objective, placed, lambda values: values[placed].argmax(axis=2))


def _completion_times(model: LinearModel, times: _Times, placed: Ints) -> Ints:
    """C, by machine and position."""
    machines, n = times.processing.shape
    changeover, end = model.variables((machines, n)), model.variables((machines, n))
    machine, before, after = np.nonzero(times.setup)
    setup = times.setup[machine, before, after][:, None]
    paid = model.rows((len(machine), n - 1), upper=setup)  # (7), (15)
    model.add(paid, placed[machine, :-1, before], setup)
    model.add(paid, placed[machine, 1:, after], setup)
    model.add(paid, changeover[machine, 1:], -1)
    chain = model.rows((machines, n), upper=0)  # (8), (16), each as the step from the position before
    model.add(chain[:, 1:], end[:, :-1])
    model.add(chain, changeover)
    model.add(chain[:, :, None], placed, times.processing[:, None, :])
    model.add(chain, end, -1)
    return end


def _solve(request: Request[OrdersInstance], common: bool) -> Outcome:
    instance = request.instance
    best = new_best(instance, start_clock(request.time_limit))

    def offer(sequences: Ints) -> float:
        scored = new_best(instance, best.clock)
        for incumbent in (scored, best):
            offer_lanes(incumbent, instance, sequences)
        return scored.cost

    earliest_due_first = np.argsort(instance.due, kind="stable")
    judge = Judge(best, offer, earliest_due_first, plain_bound=0, tolerance=0)
    bound, counters = solve_checked(partial(_formulate, instance, common), judge, request)
    if common and not one_sequence_suffices(instance):
        return outcome(instance, best, None, common_sequence_bound=bound, **counters)
    return outcome(instance, best, bound, **counters)


def _admit(instance: OrdersInstance, params: Params) -> None:
    per_position = _NONZEROS_PER_SETUP * int(np.count_nonzero(instance.setup))
    per_position += _NONZEROS_PER_OPERATION * instance.processing.size
    require_memory(instance.n * per_position, params)


MFP = Solver(
    "orders",
    "mfp",
    "The positional model with one sequence for all machines, on HiGHS",
    lambda request: _solve(request, common=True),
    (MEMORY, BARE),
    rehearsals=tiny_instance,
    admit=_admit,
)
MILP = Solver(
    "orders",
    "milp",
    "The positional model with a sequence per machine, on HiGHS",
    lambda request: _solve(request, common=False),
    (MEMORY, BARE),
    rehearsals=tiny_instance,
    admit=_admit,
)
