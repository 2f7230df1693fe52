"""What the two acceptance MIPs share: running a formulation to an outcome."""

from collections.abc import Callable
from functools import partial

from schedlab_instances.model.schedule import Floats, Ints
from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_solvers.acceptance.common.orders import (
    Orders,
    best_revenues,
    by_deadline,
    new_best,
    offer_permutation,
    outcome,
    pack,
)
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.shared.highs import run_highs
from schedlab_solvers.shared.linear_model import LinearModel
from schedlab_solvers.solver import Outcome, Request

Formulated = tuple[LinearModel, Callable[[Floats], Ints]]


def solve_mip(request: Request[AcceptanceInstance], formulate: Callable[[Orders], Formulated]) -> Outcome:
    best = new_best(request.instance, start_clock(request.time_limit))
    orders = pack(request.instance)
    bound = float(best_revenues(orders).sum())
    for progress in run_highs(partial(formulate, orders), request.seed, best.clock) if bound else ():
        bound = min(bound, -progress.bound)
        if progress.sequence is not None:
            offer_permutation(best, orders, progress.sequence)
    if best.cost == 0:  # the limit came before any solution
        offer_permutation(best, orders, by_deadline(orders))
    return outcome(request.instance, orders, best, bound)
