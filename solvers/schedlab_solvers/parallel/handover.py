"""One machine with nothing but due dates is the tardiness problem, whose own solver is the stronger there."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from schedlab_instances.model.limits import NEVER
from schedlab_instances.model.parameters import default_params
from schedlab_instances.problems.parallel.instance import ParallelInstance
from schedlab_instances.problems.parallel.traits import traits
from schedlab_instances.problems.tardiness.instance import TardinessInstance
from schedlab_solvers.parallel.plans import Best, note_improvement, would_improve
from schedlab_solvers.registry import find_solver
from schedlab_solvers.solver import Request

TARDINESS_SOLVER = find_solver("tardiness", "auto")
# Beyond this, spelling out the setups for it takes longer than a time limit may be overrun.
_MOST_JOBS = 1500
_TINY_RUN = 0.2  # seconds; its own rule stops it within this on an instance that can be proved


def is_tardiness(instance: ParallelInstance) -> bool:
    if instance.machines > 1 or instance.n > _MOST_JOBS:
        return False
    return traits(instance) <= {"tardiness", "setups", "initial setups", "final setups"}


def hand_over(request: Request[ParallelInstance], best: Best, once: bool) -> None:
    """Take over the plan, the bound and the trace. With `once`, the solver stops by its own rule if it can."""
    instance, began = _as_tardiness(request.instance), best.clock.seconds
    params = default_params(TARDINESS_SOLVER.parameters, instance.n)
    time_limit = None if once and best.clock.remaining > _TINY_RUN else max(1e-9, best.clock.remaining)
    outcome = TARDINESS_SOLVER.solve(Request(instance, params, request.seed, time_limit, request.restarts))
    assert outcome.schedule
    for seconds, objective in [*outcome.trace, (best.clock.seconds - began, outcome.objective)]:
        if would_improve(best, 0, round(objective)):
            note_improvement(best, 0, round(objective))
            best.trace.seconds[best.trace.length[0] - 1] = began + seconds
            best.plan.order[:] = outcome.schedule.job[np.lexsort((outcome.schedule.end, outcome.schedule.start))]
    best.score.bound = max(best.score.bound, int(outcome.objective if outcome.optimal else outcome.bound or 0))


def tardiness_rehearsals(instance: ParallelInstance) -> Sequence[ParallelInstance]:
    rehearsals = TARDINESS_SOLVER.rehearsals
    return [_as_parallel(one) for one in rehearsals(_as_tardiness(instance))] if rehearsals else []


def _as_tardiness(instance: ParallelInstance) -> TardinessInstance:
    has_due_date = instance.due != NEVER
    return TardinessInstance(
        processing=instance.processing[0],
        setup=instance.changeovers.of_jobs(0),
        initial_setup=instance.initial_setup[0],
        due=np.where(has_due_date, np.minimum(instance.due, instance.horizon), 0),
        weight=instance.terms.tardiness * instance.weight * has_due_date,
    )


@cache
def _as_parallel(instance: TardinessInstance) -> ParallelInstance:
    by_machine = {name: instance.arrays()[name][None] for name in ("processing", "setup", "initial_setup")}
    return ParallelInstance(**instance.arrays() | by_machine)
