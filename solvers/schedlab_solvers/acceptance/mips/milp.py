"""The MILP of Oğuz, Salman and Yalçın, numbered as in Teixeira, Kramer and Subramanian (section 3)."""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.parameters import Params
from schedlab_instances.model.schedule import Floats, Ints
from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_solvers.acceptance.common.orders import Orders
from schedlab_solvers.acceptance.mips.scaling import in_few_ticks, revenue_objective
from schedlab_solvers.acceptance.mips.solving import solve_mip
from schedlab_solvers.shared.checked_mip import BARE
from schedlab_solvers.shared.linear_model import MEMORY, Formulated, LinearModel, require_memory
from schedlab_solvers.shared.records import Records
from schedlab_solvers.shared.rehearsals import tiny_instance
from schedlab_solvers.solver import Outcome, Request, Solver

_NONZEROS_PER_PAIR = 8
_FULL_REVENUE = 10  # each order's revenue is counted in its own unit, so that no row mixes large and tiny amounts
# HiGHS cannot tell smaller coefficients from zero. Rounding them as below only loosens the model.
_LEAST_WEIGHT, _LEAST_DEFICIT = 1e-6, 1e-3


class _Variables(NamedTuple):
    # Index n is both dummies: the start as a predecessor, the end as a successor. n → n is the empty schedule.
    follows: Ints  # y
    accepted: Ints  # I
    end: Ints  # C
    tardiness: Ints  # T
    revenue: Ints  # R


def _formulate(given: Orders) -> Formulated:
    orders = in_few_ticks(given)
    of, n = orders.of[:-1], len(orders.of) - 1
    objective = revenue_objective(of["revenue"])
    model = LinearModel()
    allowed = ~np.eye(n + 1, dtype=bool)
    allowed[n, n] = True
    variables = _Variables(
        follows=model.variables((n + 1, n + 1), upper=allowed, whole=True),
        accepted=model.variables(n, upper=of["deadline"] >= 0, whole=True),
        end=model.variables(n, upper=np.maximum(of["deadline"], 0)),
        tardiness=model.variables(n),
        revenue=model.variables(n, upper=_FULL_REVENUE, cost=-of["revenue"] / objective.unit / _FULL_REVENUE),  # (3)
    )
    _sequence(model, variables, orders)
    _dates(model, variables, of)
    _revenues(model, variables, of)
    return Formulated(model, objective, variables.follows, lambda values: _chain(values[variables.follows]))


def _sequence(model: LinearModel, variables: _Variables, orders: Orders) -> None:
    of, n = orders.of[:-1], len(orders.of) - 1
    follows, end = variables.follows, variables.end
    is_dummy = np.arange(n + 1) == n
    for arcs in (follows, follows.T):  # (4) and (5): an accepted order has one successor and one predecessor
        degree = model.rows(n + 1, lower=is_dummy, upper=is_dummy)
        model.add(degree[:, None], arcs)
        model.add(degree[:n], variables.accepted, -1)

    before, after = np.nonzero(~np.eye(n, dtype=bool))
    big = np.maximum(of["deadline"], 0)[before]
    chain = model.rows(len(before), upper=big)  # (6): an order ends its duration after its predecessor
    model.add(chain, end[before])
    model.add(chain, end[after], -1)
    model.add(chain, follows[before, after], orders.duration[before, after] + big)

    processing = orders.duration.diagonal()[:n]
    released = model.rows((n + 1, n), upper=0)  # (7): and after its release
    model.add(released, variables.accepted, of["release"] + processing)
    model.add(released, follows[:, :n], orders.duration[:, :n] - processing)
    model.add(released, end, -1)

    if not orders.duration[before, after].all():  # (6) rules out a cycle only if it takes time
        rank = model.variables(n, upper=n)
        rising = model.rows(len(before), upper=n)
        model.add(rising, rank[before])
        model.add(rising, rank[after], -1)
        model.add(rising, follows[before, after], n + 1)


def _dates(model: LinearModel, variables: _Variables, of: Records) -> None:
    by_deadline = model.rows(len(of), upper=0)  # (8)
    model.add(by_deadline, variables.end)
    model.add(by_deadline, variables.accepted, -np.maximum(of["deadline"], 0))

    late = model.rows(len(of), lower=0)  # (9), which here binds accepted orders only
    model.add(late, variables.tardiness)
    model.add(late, variables.end, -1)
    model.add(late, variables.accepted, of["due"])

    not_too_late = model.rows(len(of), upper=0)  # (10)
    model.add(not_too_late, variables.tardiness)
    model.add(not_too_late, variables.accepted, of["due"] - of["deadline"])


def _revenues(model: LinearModel, variables: _Variables, of: Records) -> None:
    weight = _FULL_REVENUE * of["weight"] / np.where(of["revenue"] > 0, of["revenue"], np.inf)
    weight[weight < _LEAST_WEIGHT] = 0
    earned = model.rows(len(of), upper=0)  # (12)
    model.add(earned, variables.revenue)
    model.add(earned, variables.accepted, -_FULL_REVENUE)
    model.add(earned, variables.tardiness, weight)

    # Where e − wT turns negative before the deadline, the order may still be accepted, for nothing.
    deficit = weight * (of["deadline"] - of["due"]) - _FULL_REVENUE
    affected = np.flatnonzero((deficit > 0) & ~np.isclose(deficit, 0, atol=1e-12))
    worthless = model.variables(len(affected), upper=1, whole=True)
    model.add(earned[affected], worthless, -np.maximum(deficit[affected], _LEAST_DEFICIT))
    nothing = model.rows(len(affected), upper=_FULL_REVENUE)
    model.add(nothing, variables.revenue[affected])
    model.add(nothing, worthless, _FULL_REVENUE)


def _chain(follows: Floats) -> Ints:
    successor, n = follows.argmax(axis=1), len(follows) - 1
    sequence = [successor[n]]
    while sequence[-1] != n and len(sequence) <= n:
        sequence.append(successor[sequence[-1]])
    return np.array(sequence)


def _admit(instance: AcceptanceInstance, params: Params) -> None:
    require_memory(_NONZEROS_PER_PAIR * (instance.n + 1) ** 2, params)


def _solve(request: Request[AcceptanceInstance]) -> Outcome:
    return solve_mip(request, _formulate)


MILP = Solver(
    "acceptance",
    "milp",
    "The MILP of Oğuz et al., on HiGHS",
    _solve,
    (MEMORY, BARE),
    rehearsals=tiny_instance,
    admit=_admit,
)
