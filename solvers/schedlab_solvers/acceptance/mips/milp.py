"""The MILP of Oğuz, Salman and Yalçın, numbered as in Teixeira, Kramer and Subramanian."""

import numpy as np

from schedlab_instances.model.parameters import Params
from schedlab_instances.model.schedule import Floats, Ints
from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_solvers.acceptance.common.orders import Orders
from schedlab_solvers.acceptance.mips.solving import Formulated, solve_mip
from schedlab_solvers.shared.linear_model import MEMORY, LinearModel, require_memory
from schedlab_solvers.shared.rehearsals import tiny_instance
from schedlab_solvers.solver import Outcome, Request, Solver


def _formulate(orders: Orders) -> Formulated:
    of, n = orders.of[:-1], len(orders.of) - 1
    deadline = np.maximum(of["deadline"], 0)
    processing = orders.duration.diagonal()[:n]
    model = LinearModel()
    # Index n is both dummies: the start as a predecessor, the end as a successor. n → n is the empty schedule.
    allowed = ~np.eye(n + 1, dtype=bool)
    allowed[n, n] = True
    follows = model.variables((n + 1, n + 1), upper=allowed, whole=True)
    accepted = model.variables(n, upper=of["deadline"] >= 0, whole=True)
    end = model.variables(n, upper=deadline)
    tardiness = model.variables(n)
    revenue = model.variables(n, upper=of["revenue"], cost=-1)

    for arcs in (follows, follows.T):  # (4), (5)
        degree = model.rows(n + 1, *[np.arange(n + 1) == n] * 2)
        model.add(degree[:, None], arcs)
        model.add(degree[:n], accepted, -1)
    before, after = np.nonzero(allowed[:n, :n])
    chain = model.rows(len(before), upper=deadline[before])  # (6)
    model.add(chain, end[before])
    model.add(chain, end[after], -1)
    model.add(chain, follows[before, after], orders.duration[before, after] + deadline[before])
    released = model.rows((n + 1, n), upper=0)  # (7)
    model.add(released, accepted, of["release"] + processing)
    model.add(released, follows[:, :n], orders.duration[:, :n] - processing)
    model.add(released, end, -1)
    for variable, limit in ((end, deadline), (tardiness, of["deadline"] - of["due"])):  # (8), (10)
        capped = model.rows(n, upper=0)
        model.add(capped, variable)
        model.add(capped, accepted, -limit)
    late = model.rows(n, lower=0)  # (9), which binds accepted orders only
    model.add(late, tardiness)
    model.add(late, end, -1)
    model.add(late, accepted, of["due"])
    earned = model.rows(n, upper=0)  # (12)
    model.add(earned, revenue)
    model.add(earned, accepted, -of["revenue"])
    model.add(earned, tardiness, of["weight"])
    _allow_worthless_orders(model, orders, earned, revenue)
    if not orders.duration[before, after].all():
        _forbid_instant_cycles(model, follows, before, after)
    return model, lambda values: _chain(values[follows])


def _allow_worthless_orders(model: LinearModel, orders: Orders, earned: Ints, revenue: Ints) -> None:
    """Where e − wT turns negative before the deadline, the order may still be accepted, for nothing."""
    of = orders.of[:-1]
    deficit = of["weight"] * (of["deadline"] - of["due"]) - of["revenue"]
    affected = np.flatnonzero(deficit > 1e-9)
    worthless = model.variables(len(affected), upper=1, whole=True)
    model.add(earned[affected], worthless, -deficit[affected])
    nothing = model.rows(len(affected), upper=of["revenue"][affected])
    model.add(nothing, revenue[affected])
    model.add(nothing, worthless, of["revenue"][affected])


def _forbid_instant_cycles(model: LinearModel, follows: Ints, before: Ints, after: Ints) -> None:
    """(6) rules out a cycle only if it takes time."""
    n = len(follows) - 1
    rank = model.variables(n, upper=n)
    rising = model.rows(len(before), upper=n)
    model.add(rising, rank[before])
    model.add(rising, rank[after], -1)
    model.add(rising, follows[before, after], n + 1)


def _chain(follows: Floats) -> Ints:
    successor, n = follows.argmax(axis=1), len(follows) - 1
    sequence = [successor[n]]
    while sequence[-1] != n and len(sequence) <= n:
        sequence.append(successor[sequence[-1]])
    return np.array(sequence)


def _admit(instance: AcceptanceInstance, params: Params) -> None:
    require_memory(8 * (instance.n + 1) ** 2, params)


def _solve(request: Request[AcceptanceInstance]) -> Outcome:
    return solve_mip(request, _formulate)


MILP = Solver(
    "acceptance", "milp", "The MILP of Oğuz et al., on HiGHS", _solve, (MEMORY,), rehearsals=tiny_instance, admit=_admit
)
