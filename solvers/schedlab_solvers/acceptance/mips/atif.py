"""The arc-time-indexed formulation (Silva, Kramer, Subramanian and Pessoa, section 3.1).

One unit of flow crosses nodes (i, t): order i is the last one, and the machine is free at t. An arc sets up
and processes another order, waits, or stops. Times only name the nodes, so their size does not reach HiGHS.
"""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.parameters import Params
from schedlab_instances.model.schedule import Floats, Ints
from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_solvers.acceptance.common.admission import require_positive_processing
from schedlab_solvers.acceptance.common.orders import Orders, earliest_ends, latest_end, revenues_at
from schedlab_solvers.acceptance.common.packing import orders_of
from schedlab_solvers.acceptance.mips.scaling import revenue_objective
from schedlab_solvers.acceptance.mips.solving import solve_mip
from schedlab_solvers.shared.checked_mip import BARE
from schedlab_solvers.shared.linear_model import MEMORY, Formulated, LinearModel, require_memory
from schedlab_solvers.shared.rehearsals import tiny_instance
from schedlab_solvers.solver import Outcome, Request, Solver

_NONZEROS_PER_ARC = 3


class _Departures(NamedTuple):
    """For each pair (i, j): the first time at which j's setup can follow i, and how many times there are."""

    first: Ints
    times: Ints


class _Arcs(NamedTuple):
    before: Ints
    after: Ints
    leaves: Ints  # when the setup of `after` begins
    ends: Ints  # when `after` ends


def _departures(orders: Orders) -> _Departures:
    """No order gains from ending later, so a setup begins when the order before it ends, or at its release."""
    release, n = orders.of["release"][:-1], len(orders.of) - 1
    deadline = np.minimum(orders.of["deadline"][:-1], latest_end(orders))
    first_end, last_end = np.append(earliest_ends(orders), 0), np.append(deadline, 0)
    first = np.maximum(first_end[:, None], release)
    last = np.minimum(np.maximum(last_end[:, None], release), deadline - orders.duration[:, :n])
    times = np.maximum(last - first + 1, 0) * (first_end <= last_end)[:, None]
    np.fill_diagonal(times, 0)
    return _Departures(first, times)


def _arcs(orders: Orders) -> _Arcs:
    first, times = (by_pair.ravel() for by_pair in _departures(orders))
    pair = np.repeat(np.arange(len(times)), times)
    rank_in_pair = np.arange(len(pair)) - (np.cumsum(times) - times)[pair]
    before, after = np.divmod(pair, len(orders.of) - 1)
    leaves = first[pair] + rank_in_pair
    return _Arcs(before, after, leaves, leaves + orders.duration[before, after])


def _formulate(orders: Orders) -> Formulated:
    n, arcs = len(orders.of) - 1, _arcs(orders)
    earned = revenues_at(orders.of[arcs.after], arcs.ends)
    objective = revenue_objective(earned)

    # A node is numbered i × stride + t. Only those that an arc touches exist.
    stride = int(arcs.ends.max(initial=0)) + 1
    source, tails, heads = n * stride, arcs.before * stride + arcs.leaves, arcs.after * stride + arcs.ends
    nodes = np.unique(np.concatenate([[source], tails, heads]))

    # Presolve spends minutes probing this model to no gain, and its degenerate root stalls the simplex method.
    model = LinearModel(presolve="off", mip_lp_solver="ipm")
    moves = model.variables(len(earned), upper=1, cost=-earned / objective.unit, whole=True)  # (1)
    waits = model.variables(len(nodes), upper=1)  # to the order's next node; after its last, the flow stops
    balance = model.rows(len(nodes), lower=nodes == source, upper=nodes == source)  # (2) and (4)
    model.add(balance[np.searchsorted(nodes, tails)], moves)
    model.add(balance[np.searchsorted(nodes, heads)], moves, -1)
    model.add(balance, waits)
    model.add(balance[1:], waits[:-1], -1.0 * (nodes[1:] // stride == nodes[:-1] // stride))
    at_most_once = model.rows(n, upper=1)  # (3)
    model.add(at_most_once[arcs.after], moves)

    def sequence(values: Floats) -> Ints:
        used = np.flatnonzero(values[moves] > 0.5)
        in_time_order: Ints = arcs.after[used[np.argsort(arcs.ends[used])]]
        return in_time_order

    return Formulated(model, objective, moves, sequence)


def _admit(instance: AcceptanceInstance, params: Params) -> None:
    require_positive_processing(instance)
    require_memory(_NONZEROS_PER_ARC * _departures(orders_of(instance)).times.sum(dtype=float), params)


def _solve(request: Request[AcceptanceInstance]) -> Outcome:
    return solve_mip(request, _formulate)


ATIF = Solver(
    "acceptance",
    "atif",
    "The arc-time-indexed model, on HiGHS",
    _solve,
    (MEMORY, BARE),
    rehearsals=tiny_instance,
    admit=_admit,
)
