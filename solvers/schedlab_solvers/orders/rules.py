"""The constructive heuristics compared by Antonioli, Rodrigues and Prata. Each gives one sequence for all machines.

A rule that runs out of time leaves the orders that it has not placed in the order of their due dates.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from schedlab_instances.model.parameters import Parameter, Params
from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.orders.instance import OrdersInstance
from schedlab_solvers.orders.schedules import new_best, offer_lanes, outcome
from schedlab_solvers.shared.clock import Clock, expired, start_clock
from schedlab_solvers.shared.jit import allocating_kernel, inlined
from schedlab_solvers.shared.moves import copy_into, exchange_adjacent
from schedlab_solvers.shared.rehearsals import tiny_instance
from schedlab_solvers.solver import Outcome, Request, Solver

_NOBODY = -1  # precedes the first order, which pays no setup
_UNBEATEN = 2**62


class Shop(NamedTuple):
    processing: Ints
    setup: Ints
    due: Ints


def earliest_due_date(instance: OrdersInstance) -> Ints:
    """EDD. Ties stay in file order."""
    return np.argsort(instance.due, kind="stable")


def modified_due_date(instance: OrdersInstance, sees_setups: bool, clock: Clock, due: Ints | None = None) -> Ints:
    """OMDD-S (section 3.2), or OMDD, which pays the setups but leaves them out of the index.

    `due` replaces the instance's due dates.
    """
    dates = np.array(instance.due if due is None else due)
    dates.flags.writeable = False  # as the instance's arrays are; numba would compile again for another kind
    sequence = earliest_due_date(instance)
    _modified_due_date(Shop(instance.processing, instance.setup, dates), sequence, sees_setups, clock)
    return sequence


def look_ahead(instance: OrdersInstance, sees_setups: bool, clock: Clock) -> Ints:
    """FP, reconstructed: each position takes the order that does best with the rest in EDD order behind it."""
    sequence = earliest_due_date(instance)
    _look_ahead(Shop(instance.processing, instance.setup, instance.due), sequence, sees_setups, clock)
    return sequence


@allocating_kernel
def _modified_due_date(shop: Shop, sequence: Ints, sees_setups: bool, clock: Clock) -> None:
    """Π is the part of `sequence` before `position`, and Ω the rest."""
    free = np.zeros(len(shop.processing), np.int64)  # step 0: tᵢ
    previous = _NOBODY
    for position in range(len(sequence)):  # step 4
        if expired(clock):
            return
        chosen, least = position, _UNBEATEN
        for candidate in range(position, len(sequence)):  # step 1
            order = sequence[candidate]
            index = shop.due[order]  # (19), less the term max tᵢ that all orders share
            for machine in range(len(free)):
                index = max(index, free[machine] + _takes(shop, machine, previous if sees_setups else _NOBODY, order))
            if index < least or (index == least and order < sequence[chosen]):
                chosen, least = candidate, index
        exchange_adjacent(sequence, position, chosen, chosen + 1)  # step 2
        _process(shop, free, previous, sequence[position])  # step 3
        previous = sequence[position]


@allocating_kernel
def _look_ahead(shop: Shop, sequence: Ints, sees_setups: bool, clock: Clock) -> None:
    free, trial = np.zeros(len(shop.processing), np.int64), np.zeros(len(shop.processing), np.int64)
    previous = _NOBODY
    for position in range(len(sequence)):
        chosen, least = position, _UNBEATEN
        for candidate in range(position, len(sequence)):
            if expired(clock):
                return
            copy_into(trial, free)
            last = sequence[candidate]
            tardiness = _process(shop, trial, previous if sees_setups else _NOBODY, last)
            for order in sequence[position:]:
                if tardiness >= least:
                    break
                if order != sequence[candidate]:
                    tardiness += _process(shop, trial, last if sees_setups else _NOBODY, order)
                    last = order
            if tardiness < least:
                chosen, least = candidate, tardiness
        exchange_adjacent(sequence, position, chosen, chosen + 1)
        _process(shop, free, previous, sequence[position])
        previous = sequence[position]


@inlined
def _process(shop: Shop, free: Ints, previous: int, order: int) -> int:
    """Advance every machine's `free` time by one order; returns its tardiness."""
    tardiness = 0
    for machine in range(len(free)):
        free[machine] += _takes(shop, machine, previous, order)
        tardiness = max(tardiness, free[machine] - shop.due[order])
    return tardiness


@inlined
def _takes(shop: Shop, machine: int, previous: int, order: int) -> int:
    setup = 0 if previous == _NOBODY else shop.setup[machine, np.uint64(previous), np.uint64(order)]
    return int(setup + shop.processing[machine, np.uint64(order)])


def _rule(
    name: str, summary: str, sequence: Callable[[OrdersInstance, Params, Clock], Ints], *parameters: Parameter
) -> Solver[OrdersInstance]:
    def solve(request: Request[OrdersInstance]) -> Outcome:
        best = new_best(request.instance, start_clock(request.time_limit))
        offer_lanes(best, request.instance, sequence(request.instance, request.params, best.clock))
        return outcome(request.instance, best)

    return Solver("orders", name, summary, solve, parameters, rehearsals=tiny_instance)


EDD = _rule("edd", "Earliest due date first", lambda instance, _params, _clock: earliest_due_date(instance))
OMDD = _rule(
    "omdd",
    "Lee's modified due date rule; setups are paid but play no part in the choice",
    lambda instance, _params, clock: modified_due_date(instance, False, clock),
)
OMDD_S = _rule(
    "omdd-s",
    "The modified due date rule with setups",
    lambda instance, _params, clock: modified_due_date(instance, True, clock),
)
FP = _rule(
    "fp",
    "A reconstruction of the look-ahead heuristic of Framinan and Perez-Gonzalez",
    lambda instance, params, clock: look_ahead(instance, params["sees_setups"], clock),
    Parameter("sees_setups", "flag", True, "count the setups of the orders that are looked ahead to", earlier=True),
)
