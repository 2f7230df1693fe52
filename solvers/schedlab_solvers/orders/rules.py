"""The constructive heuristics compared by Antonioli, Rodrigues and Prata. Each gives one sequence for all machines."""

from collections.abc import Callable

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.orders.instance import OrdersInstance
from schedlab_solvers.orders.schedules import new_best, offer_lanes, outcome
from schedlab_solvers.shared.clock import Clock, expired, start_clock
from schedlab_solvers.shared.jit import allocating_kernel, kernel
from schedlab_solvers.shared.moves import copy_into, exchange_adjacent
from schedlab_solvers.shared.rehearsals import tiny_instance
from schedlab_solvers.solver import Outcome, Request, Solver


@allocating_kernel
def earliest_due_date(due: Ints) -> Ints:
    """Insertion sort, which keeps ties in file order."""
    sequence = np.arange(len(due))
    for placed in range(1, len(due)):
        position = placed
        while position and due[sequence[position - 1]] > due[placed]:
            sequence[position], position = sequence[position - 1], position - 1
        sequence[position] = placed
    return sequence


@allocating_kernel
def modified_due_date(processing: Ints, setup: Ints, due: Ints, sees_setups: bool) -> Ints:
    """Next comes the order of least max(completion, due date): index (19), less a term common to all orders."""
    machines, n = processing.shape
    sequence, free, previous = np.arange(n), np.zeros(machines, np.int64), -1
    for position in range(n):
        chosen, least = position, 2**62
        for candidate in range(position, n):
            order, index = sequence[candidate], due[sequence[candidate]]
            for machine in range(machines):
                changeover = setup[machine, previous, order] if sees_setups and position else 0
                index = max(index, free[machine] + changeover + processing[machine, order])
            if index < least:
                chosen, least = candidate, index
        exchange_adjacent(sequence, position, chosen, chosen + 1)
        _process(processing, setup, free, previous, sequence[position])
        previous = sequence[position]
    return sequence


@allocating_kernel
def look_ahead(processing: Ints, setup: Ints, due: Ints, clock: Clock) -> Ints:
    """FP, reconstructed: each position takes the order that does best with the rest in EDD order behind it."""
    sequence, previous = earliest_due_date(due), -1
    free, trial = np.zeros(len(processing), np.int64), np.zeros(len(processing), np.int64)
    for position in range(len(due)):
        chosen, least = position, 2**62
        for candidate in range(position, len(due)):
            if expired(clock):
                break
            copy_into(trial, free)
            last = sequence[candidate]
            tardiness = max(0, _process(processing, setup, trial, previous, last) - due[last])
            for order in sequence[position:]:
                if tardiness >= least:
                    break
                if order != sequence[candidate]:
                    tardiness += max(0, _process(processing, setup, trial, last, order) - due[order])
                    last = order
            if tardiness < least:
                chosen, least = candidate, tardiness
        exchange_adjacent(sequence, position, chosen, chosen + 1)
        _process(processing, setup, free, previous, sequence[position])
        previous = sequence[position]
    return sequence


@kernel
def _process(processing: Ints, setup: Ints, free: Ints, previous: int, order: int) -> int:
    """Advance every machine's `free` time by one order; returns its completion."""
    completion = 0
    for machine in range(len(free)):
        free[machine] += processing[machine, order] + (setup[machine, previous, order] if previous >= 0 else 0)
        completion = max(completion, free[machine])
    return completion


def _rule(name: str, summary: str, sequence: Callable[[OrdersInstance, Clock], Ints]) -> Solver[OrdersInstance]:
    def solve(request: Request[OrdersInstance]) -> Outcome:
        best = new_best(request.instance, start_clock(request.time_limit))
        offer_lanes(best, request.instance, sequence(request.instance, best.clock))
        return outcome(request.instance, best)

    return Solver("orders", name, summary, solve, rehearsals=tiny_instance)


EDD = _rule("edd", "Earliest due date first", lambda data, _: earliest_due_date(data.due))
OMDD = _rule(
    "omdd",
    "Lee's modified due date rule; setups are paid but play no part in the choice",
    lambda data, _: modified_due_date(data.processing, data.setup, data.due, False),
)
OMDD_S = _rule(
    "omdd-s",
    "The modified due date rule with setups",
    lambda data, _: modified_due_date(data.processing, data.setup, data.due, True),
)
FP = _rule(
    "fp",
    "A reconstruction of the look-ahead heuristic of Framinan and Perez-Gonzalez",
    lambda data, clock: look_ahead(data.processing, data.setup, data.due, clock),
)
