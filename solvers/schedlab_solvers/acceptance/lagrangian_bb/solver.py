"""Branch and bound on the Lagrangian relaxation of ATIF (Silva, Kramer, Subramanian and Pessoa, section 3.3)."""

import heapq

from schedlab_instances.model.errors import InputError
from schedlab_instances.model.parameters import Parameter, Params
from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_solvers.acceptance.annealing.annealer import Annealer
from schedlab_solvers.acceptance.common.admission import require_positive_processing
from schedlab_solvers.acceptance.common.orders import best_revenues, latest_end
from schedlab_solvers.acceptance.common.packing import orders_of
from schedlab_solvers.acceptance.common.run import Findings, Run, run_search
from schedlab_solvers.acceptance.lagrangian_bb.subgradient import Dual, Node, Split
from schedlab_solvers.shared.linear_model import MEMORY
from schedlab_solvers.shared.rehearsals import tiny_instance
from schedlab_solvers.shared.rng import new_stream
from schedlab_solvers.solver import Outcome, Request, Solver
from schedlab_solvers.time_network.network import Windows

_PARAMETERS = (
    Parameter("root_steps", "integer", 1000, "subgradient steps at the root", 1),
    Parameter("node_steps", "integer", 40, "subgradient steps at any other node", 1),
    Parameter("patience", "integer", 15, "steps without a better bound before the step size halves", 1),
    MEMORY,
)
_ANNEALING_CYCLES = 12  # these stand in for the published tabu search values that the paper starts from
_BYTES_PER_NODE = 400  # Python's objects, beside three arrays by order


def _solve(request: Request[AcceptanceInstance]) -> Outcome:
    return run_search(request, _branch_and_bound)


def _branch_and_bound(run: Run) -> Findings:
    orders, best, params = run.orders, run.best, run.params
    annealer = Annealer(orders, best, new_stream(run.request.seed))
    for _ in range(_ANNEALING_CYCLES):
        annealer.cycle()

    dual = Dual(orders, best, run.tolerance, params["patience"])
    revenues = best_revenues(orders)
    windows = Windows(orders.of["release"][:-1].copy(), orders.of["deadline"][:-1].copy())
    open_nodes, solved = [Node(float(revenues.sum()), windows, revenues / 2)], 0
    most_nodes = params["memory"] * 2**30 / (_BYTES_PER_NODE + 3 * revenues.nbytes)
    while 0 < len(open_nodes) < most_nodes and dual.is_promising(open_nodes[0]):
        node = heapq.heappop(open_nodes)
        split = dual.tighten(node, params["node_steps"] if solved else params["root_steps"])
        solved += 1
        if not best.clock.remaining:
            heapq.heappush(open_nodes, node)
            break
        if split and dual.is_promising(node):
            for child in _children(node, split):
                heapq.heappush(open_nodes, child)
    return Findings(open_nodes[0].bound if open_nodes else 0.0, {"nodes": solved})


def _children(node: Node, split: Split) -> tuple[Node, Node]:
    """Both start from their parent's multipliers."""
    first, last = node.windows.first.copy(), node.windows.last.copy()
    first[split.order], last[split.order] = split.time + 1, split.time
    late = Node(node.bound, Windows(first, node.windows.last), node.multipliers)
    early = Node(node.bound, Windows(node.windows.first, last), node.multipliers)
    return late, early


def _admit(instance: AcceptanceInstance, params: Params) -> None:
    require_positive_processing(instance)
    needed = 8 * (instance.n + 3) * (latest_end(orders_of(instance)) + 1) / 2**30
    if needed > params["memory"]:
        raise InputError(
            f"the table over all times would take {needed:,.1f} GiB, more than memory = {params['memory']:g}; "
            "raise that parameter or use exact"
        )


LAGRANGIAN_BB = Solver(
    "acceptance",
    "lagrangian-bb",
    "Branch and bound on the Lagrangian relaxation of the arc-time-indexed model",
    _solve,
    _PARAMETERS,
    rehearsals=tiny_instance,
    admit=_admit,
)
