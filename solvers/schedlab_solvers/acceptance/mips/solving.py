"""What the two acceptance MIPs share: running a formulation to an outcome."""

from collections.abc import Callable
from functools import partial

from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_solvers.acceptance.common.decoding import by_deadline, offer_permutation
from schedlab_solvers.acceptance.common.orders import Orders, best_revenues
from schedlab_solvers.acceptance.common.run import Findings, Run, run_search
from schedlab_solvers.shared.checked_mip import Judge, solve_checked
from schedlab_solvers.shared.linear_model import Formulated
from schedlab_solvers.solver import Outcome, Request


def solve_mip(request: Request[AcceptanceInstance], formulate: Callable[[Orders], Formulated]) -> Outcome:
    def search(run: Run) -> Findings:
        judge = Judge(
            run.best,
            offer=partial(offer_permutation, run.best, run.orders),
            rule=by_deadline(run.orders),
            plain_bound=-float(best_revenues(run.orders).sum()),
            tolerance=run.tolerance,
        )
        verdict = solve_checked(partial(formulate, run.orders), judge, request)
        return Findings(-verdict.bound, verdict.counters)

    return run_search(request, search)
