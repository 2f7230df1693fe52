"""`exact`: annealing for incumbents, interleaved with the search for a proof. `auto` runs the same search."""

import math
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from schedlab_instances.model.instance import Instance
from schedlab_instances.model.parameters import Parameter
from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_solvers.acceptance.annealing.annealer import Annealer
from schedlab_solvers.acceptance.common.orders import new_best, outcome, pack, tolerance
from schedlab_solvers.acceptance.exact.branch import Context
from schedlab_solvers.acceptance.exact.grid import Grid, choose_grid
from schedlab_solvers.acceptance.exact.proof import Proof
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.shared.interleaving import interleave
from schedlab_solvers.shared.linear_model import MEMORY
from schedlab_solvers.shared.rng import new_stream
from schedlab_solvers.solver import Outcome, Request, Solver

_EFFORT_PER_TRIAL = 20  # a trial of the annealing takes as long as looking at this many arcs
_LAST_EFFORT_PER_ORDER = 10**6  # the annealing that `exact` still does once the proof has given up
_NETWORK_MEMORY = 0.6  # of the cap, at most
_LABEL_MEMORY = 0.8  # of what the network leaves


class Search:
    """The state of one run."""

    def __init__(self, request: Request[AcceptanceInstance]) -> None:
        self._request = request
        self.best = new_best(request.instance, start_clock(request.time_limit))
        self._orders = pack(request.instance)
        self._memory = request.params["memory"] * 2**30
        self.grid = choose_grid(self._orders, _NETWORK_MEMORY * self._memory)

    def run(self, grid: Grid | None, annealing_share: float, effort_limit: float, outlast_proof: bool) -> Outcome:
        """Search until the gap closes or a limit is reached. Without a grid, only the annealing runs."""
        orders, best, instance = self._orders, self.best, self._request.instance
        label_memory = _LABEL_MEMORY * (self._memory - (grid.memory if grid else 0))
        context = Context(orders, best, tolerance(instance), bool(grid and grid.is_exact), label_memory)
        proof = Proof(context, grid)
        annealer = Annealer(orders, best, new_stream(self._request.seed, self._request.stream))
        spent = 0

        def annealing() -> Iterator[int]:
            while True:
                yield _EFFORT_PER_TRIAL * annealer.cycle(goal=proof.bound - context.tolerance)

        def proving() -> Iterator[int]:
            nonlocal effort_limit
            yield from proof.steps()
            if not outlast_proof:
                effort_limit = min(effort_limit, spent + _LAST_EFFORT_PER_ORDER * instance.n)

        for effort in interleave((annealing(), annealing_share), (proving(), 1 - annealing_share)):
            spent += effort
            is_proved = proof.bound <= context.tolerance - best.cost
            if is_proved or spent > effort_limit or not best.clock.remaining:
                break
        return outcome(instance, orders, best, max(proof.bound, -best.cost), **proof.counters)


def _solve(request: Request[AcceptanceInstance]) -> Outcome:
    search = Search(request)
    return search.run(search.grid, request.params["annealing"], effort_limit=math.inf, outlast_proof=False)


def rehearsals(_: Instance) -> Sequence[AcceptanceInstance]:
    return _needing_a_pass()


@cache
def _needing_a_pass() -> Sequence[AcceptanceInstance]:
    """Two triangles of orders with free setups inside each. Relaxed paths circle within one, so the bound
    stays open until a label pass, and a run uses every kernel.
    """
    triangle, ones = np.arange(6) // 3, np.ones(6, np.int64)
    setup = 10 * (triangle[:, None] != triangle)
    return (
        AcceptanceInstance.of(processing=ones, setup=setup, due=6 * ones, deadline=6 * ones, revenue=ones, weight=ones),
    )


EXACT = Solver(
    "acceptance",
    "exact",
    "Lagrangian bounds, arc fixing, label passes and branching, with annealing for incumbents",
    _solve,
    (Parameter("annealing", "real", 0.2, "the share of the effort that goes to annealing", 0, 0.99), MEMORY),
    rehearsals=rehearsals,
)
