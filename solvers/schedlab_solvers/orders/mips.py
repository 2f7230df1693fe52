"""The positional models of Antonioli, Rodrigues and Prata, with the paper's constraint numbers."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from schedlab_instances.model.parameters import Params
from schedlab_instances.model.schedule import Floats, Ints
from schedlab_instances.problems.orders.instance import OrdersInstance
from schedlab_solvers.orders.schedules import new_best, offer_lanes, one_sequence_suffices, outcome
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.shared.highs import run_highs
from schedlab_solvers.shared.linear_model import MEMORY, LinearModel, require_memory
from schedlab_solvers.shared.rehearsals import tiny_instance
from schedlab_solvers.solver import Outcome, Request, Solver


def _formulate(instance: OrdersInstance, common: bool) -> tuple[LinearModel, Callable[[Floats], Ints]]:
    machines, n = instance.processing.shape
    model = LinearModel()
    placed = model.variables((1 if common else machines, n, n), upper=1, whole=True)  # [machine, position, order]
    model.add(model.rows((len(placed), n, 1), 1, 1), placed)  # (5), (13)
    model.add(model.rows((len(placed), 1, n), 1, 1), placed)  # (6), (14)
    end = _completion_times(model, instance, np.broadcast_to(placed, (machines, n, n)))
    tardiness = model.variables(n, cost=1)
    if common:  # (17): tardiness by position
        late = model.rows((machines, n), upper=0)
        model.add(late, end)
        model.add(late[:, :, None], placed, -instance.due)
    else:  # (9), with the least M that is valid for each machine and order in place of (11)
        makespan = (instance.processing + instance.setup.max(axis=1)).sum(axis=1)
        big = np.maximum(makespan[:, None, None] - instance.due, 0)
        late = model.rows((machines, n, n), upper=big + instance.due)
        model.add(late, end[:, :, None])
        model.add(late, placed, big)
    model.add(late, tardiness, -1)
    return model, lambda values: values[placed].argmax(axis=2)


def _completion_times(model: LinearModel, instance: OrdersInstance, placed: Ints) -> Ints:
    machines, n = instance.processing.shape
    changeover, end = model.variables((machines, n)), model.variables((machines, n))
    machine, before, after = np.nonzero(instance.setup)
    setup = instance.setup[machine, before, after][:, None]
    paid = model.rows((len(machine), n - 1), upper=setup)  # (7), (15)
    model.add(paid, placed[machine, :-1, before], setup)
    model.add(paid, placed[machine, 1:, after], setup)
    model.add(paid, changeover[machine, 1:], -1)
    chain = model.rows((machines, n), upper=0)  # (8), (16), each as the step from the position before
    model.add(chain[:, 1:], end[:, :-1])
    model.add(chain, changeover)
    model.add(chain[:, :, None], placed, instance.processing[:, None, :])
    model.add(chain, end, -1)
    return end


def _solve(request: Request[OrdersInstance], common: bool) -> Outcome:
    instance = request.instance
    best, bound = new_best(instance, start_clock(request.time_limit)), 0.0
    for progress in run_highs(partial(_formulate, instance, common), request.seed, best.clock):
        bound = max(bound, progress.bound)
        if progress.sequence is not None:
            offer_lanes(best, instance, progress.sequence)
    found = math.isfinite(best.cost)
    if not found:
        offer_lanes(best, instance, np.argsort(instance.due, kind="stable"))
    # Tardiness is whole, so the bound rounds up, once HiGHS's own tolerance is allowed for.
    bound = min(best.cost, math.ceil(bound - 1e-3 - 1e-9 * bound))
    if common and not one_sequence_suffices(instance):
        return outcome(instance, best, None, common_sequence_bound=bound, found_by_model=found)
    return outcome(instance, best, bound, found_by_model=found)


def _admit(instance: OrdersInstance, params: Params) -> None:
    require_memory(instance.n * (3.0 * np.count_nonzero(instance.setup) + 6 * instance.processing.size), params)


MFP = Solver(
    "orders",
    "mfp",
    "The positional model with one sequence for all machines, on HiGHS",
    lambda request: _solve(request, common=True),
    (MEMORY,),
    rehearsals=tiny_instance,
    admit=_admit,
)
MILP = Solver(
    "orders",
    "milp",
    "The positional model with a sequence per machine, on HiGHS",
    lambda request: _solve(request, common=False),
    (MEMORY,),
    rehearsals=tiny_instance,
    admit=_admit,
)
