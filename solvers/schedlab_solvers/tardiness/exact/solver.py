"""`exact`: the search of `auto` for schedules, taking turns with a proof that gets most of the time."""

from dataclasses import replace
from functools import partial

from schedlab_instances.model.parameters import default_params
from schedlab_instances.problems.tardiness.instance import TardinessInstance
from schedlab_solvers.shared.linear_model import MEMORY
from schedlab_solvers.shared.proving import search_and_prove
from schedlab_solvers.shared.rehearsals import tiny_instance
from schedlab_solvers.shared_proof.tasks import perform
from schedlab_solvers.solver import Outcome, Request, Solver
from schedlab_solvers.tardiness.auto.solver import AUTO
from schedlab_solvers.tardiness.exact.proof import Proof
from schedlab_solvers.tardiness.exact.prover import TardinessProver
from schedlab_solvers.tardiness.exact.rehearsals import proof_rehearsals


def _search(request: Request[TardinessInstance]) -> Outcome:
    defaults = default_params(AUTO.parameters, request.instance.n)
    return AUTO.solve(replace(request, params=defaults | {"proof": 0}))


def _solve(request: Request[TardinessInstance]) -> Outcome:
    if request.learned:
        return perform(TardinessProver(request), request.learned, request.common)
    new_proof = partial(Proof, memory=request.params["memory"] * 2**30)
    return search_and_prove(replace(request, params={"proof": 1}), _search, new_proof)


EXACT = Solver(
    "tardiness",
    "exact",
    "Lagrangian bounds, arc fixing, label passes and branching, with the search of auto for incumbents",
    _solve,
    (MEMORY,),
    rehearsals=lambda like: (*tiny_instance(like), *proof_rehearsals()),  # all, for `schedlab compile`
    head_start=AUTO.head_start,
    prover=TardinessProver,
)
