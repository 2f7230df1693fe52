"""The arc-time-indexed formulation (Silva, Kramer, Subramanian and Pessoa).

One unit of flow crosses nodes (i, t): order i is the last one, and the machine is free at t. An arc sets up
and processes another order, waits for one unit of time, or stops.
"""

import numpy as np

from schedlab_instances.model.parameters import Params
from schedlab_instances.model.schedule import Floats, Ints
from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_solvers.acceptance.common.admission import require_positive_processing
from schedlab_solvers.acceptance.common.orders import Orders, pack, shortest_durations
from schedlab_solvers.acceptance.mips.solving import Formulated, solve_mip
from schedlab_solvers.shared.linear_model import MEMORY, LinearModel, require_memory
from schedlab_solvers.shared.rehearsals import tiny_instance
from schedlab_solvers.solver import Outcome, Request, Solver


def _departures(orders: Orders) -> tuple[Ints, Ints]:
    """For each pair (i, j): the first time at which j's setup can follow i, and how many times there are.

    No order gains from ending later, so a setup begins when i ends or at j's release.
    """
    of, n = orders.of[:-1], len(orders.of) - 1
    first_end, last_end = (np.append(of["release"] + shortest_durations(orders), 0), np.append(of["deadline"], 0))
    first = np.maximum(first_end[:, None], of["release"])
    last = np.minimum(np.maximum(last_end[:, None], of["release"]), of["deadline"] - orders.duration[:, :n])
    count = np.maximum(last - first + 1, 0) * (first_end <= last_end)[:, None]
    np.fill_diagonal(count, 0)
    return first, count


def _formulate(orders: Orders) -> Formulated:
    of, n = orders.of[:-1], len(orders.of) - 1
    first, count = (array.ravel() for array in _departures(orders))
    pair = np.repeat(np.arange(len(count)), count)
    before, after = np.divmod(pair, n)
    leaves = first[pair] + np.arange(len(pair)) - (np.cumsum(count) - count)[pair]
    ends = leaves + orders.duration[before, after]
    earned = np.maximum(0, of["revenue"][after] - of["weight"][after] * np.maximum(0, ends - of["due"][after]))

    # Only nodes that an arc touches exist; a wait leads to the order's next one, or stops after its last.
    stride = int(ends.max(initial=0)) + 1
    source = n * stride
    nodes = np.unique(np.concatenate([[source], before * stride + leaves, after * stride + ends]))
    # Presolve spends minutes probing this model to no gain, and its degenerate root stalls the simplex method.
    model = LinearModel(presolve="off", mip_lp_solver="ipm")
    moves = model.variables(len(pair), upper=1, cost=-earned, whole=True)
    waits = model.variables(len(nodes), upper=1)
    balance = model.rows(len(nodes), nodes == source, nodes == source)  # (2), (4)
    model.add(balance[np.searchsorted(nodes, before * stride + leaves)], moves)
    model.add(balance[np.searchsorted(nodes, after * stride + ends)], moves, -1)
    model.add(balance, waits)
    model.add(balance[1:], waits[:-1], -1.0 * (nodes[1:] // stride == nodes[:-1] // stride))
    model.add(model.rows(n, upper=1)[after], moves)  # (3)

    def decode(values: Floats) -> Ints:
        used = np.flatnonzero(values[moves] > 0.5)
        sequence: Ints = after[used[np.argsort(ends[used])]]
        return sequence

    return model, decode


def _admit(instance: AcceptanceInstance, params: Params) -> None:
    require_positive_processing(instance)
    require_memory(3 * _departures(pack(instance))[1].sum(dtype=float), params)


def _solve(request: Request[AcceptanceInstance]) -> Outcome:
    return solve_mip(request, _formulate)


ATIF = Solver(
    "acceptance",
    "atif",
    "The arc-time-indexed model, on HiGHS",
    _solve,
    (MEMORY,),
    rehearsals=tiny_instance,
    admit=_admit,
)
