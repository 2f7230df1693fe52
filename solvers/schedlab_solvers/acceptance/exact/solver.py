"""`exact`: annealing for incumbents, interleaved with the search for a proof. `auto` runs the same search."""

import math
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from schedlab_instances.model.instance import Instance
from schedlab_instances.model.parameters import Parameter, configure, resolve
from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_solvers.acceptance.annealing.annealer import Annealer
from schedlab_solvers.acceptance.common.run import Findings, Run, run_search
from schedlab_solvers.acceptance.exact.branch import EFFORT_PER_TRIAL
from schedlab_solvers.acceptance.exact.grid import Grid
from schedlab_solvers.acceptance.exact.proof import grid_for, new_proof
from schedlab_solvers.acceptance.exact.prover import AcceptanceProver
from schedlab_solvers.shared.interleaving import interleave
from schedlab_solvers.shared.linear_model import MEMORY
from schedlab_solvers.shared.rng import new_stream
from schedlab_solvers.shared_proof.tasks import perform
from schedlab_solvers.solver import Outcome, Request, Solver

_LAST_EFFORT_PER_ORDER = 10**6  # the annealing that `exact` still does once the proof has given up


def anneal_and_prove(run: Run, grid: Grid | None, effort_limit: float, outlast_proof: bool) -> Findings:
    """Search until the gap closes or a limit is reached. Without a grid, only the annealing runs."""
    request, best, annealing_share = run.request, run.best, run.params["annealing"]
    proof = new_proof(run, grid)
    annealer = Annealer(run.orders, best, new_stream(request.seed, request.stream))
    spent = 0

    def annealing() -> Iterator[int]:
        while True:
            yield EFFORT_PER_TRIAL * annealer.cycle(goal=proof.bound - run.tolerance)

    def proving() -> Iterator[int]:
        nonlocal effort_limit
        yield from proof.steps()
        if not outlast_proof:
            effort_limit = min(effort_limit, spent + _LAST_EFFORT_PER_ORDER * request.instance.n)

    for effort in interleave((annealing(), annealing_share), (proving(), 1 - annealing_share)):
        spent += effort
        is_proved = proof.bound <= run.tolerance - best.cost
        if is_proved or spent > effort_limit or not best.clock.remaining:
            break
    return Findings(proof.bound, proof.counters)


def _solve(request: Request[AcceptanceInstance]) -> Outcome:
    if request.learned:
        return perform(AcceptanceProver(request), request.learned, request.common)
    return run_search(request, lambda run: anneal_and_prove(run, grid_for(run), math.inf, outlast_proof=False))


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


def rehearse_proof() -> None:
    (instance,) = _needing_a_pass()
    _solve(Request(instance, resolve(EXACT.parameters, configure(EXACT.parameters, {"annealing": 0}), instance.n), 1))


EXACT = Solver(
    "acceptance",
    "exact",
    "Lagrangian bounds, arc fixing, label passes and branching, with annealing for incumbents",
    _solve,
    (Parameter("annealing", "real", 0.2, "the share of the effort that goes to annealing", 0, 0.99), MEMORY),
    rehearsals=rehearsals,
    head_start=rehearse_proof,
    prover=AcceptanceProver,
)
