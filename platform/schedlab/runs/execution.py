"""Executing a run, or a part of one, on this process's core."""

import math
import resource
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from schedlab.plugins.functions.python_solver import describe
from schedlab.runs.run import Run
from schedlab_instances.model.checker import check
from schedlab_instances.model.errors import InfeasibleScheduleError, InputError
from schedlab_instances.model.instance import Instance
from schedlab_solvers.compilation import warm_up
from schedlab_solvers.solver import Outcome, Request, Solver, SolverError


class Part(NamedTuple):
    restarts: range
    learned: Any
    time_limit: float | None


class Attempt(NamedTuple):
    """Either a checked outcome or the cause of failure."""

    outcome: Outcome | None
    error: str | None = None
    seconds: float | None = None
    cpu_seconds: float | None = None
    workers: int = 1


def request_for(run: Run, part: Part | None = None) -> Request[Any]:
    request = Request(run.subject.named.instance, run.setting.resolved, run.seed, run.setting.time_limit)
    return replace(request, **part._asdict()) if part else request


def attempt(
    solver: Solver[Any],
    request: Request[Any],
    on_compile: Callable[[], None],
    on_start: Callable[[], None] = lambda: None,
) -> Attempt:
    try:
        warm_up(solver, request.instance, on_compile)
        on_start()
        cpu_start, start = _cpu_seconds(), time.perf_counter()
        outcome = solver.solve(request)
        seconds, cpu_seconds = time.perf_counter() - start, _cpu_seconds() - cpu_start
        return Attempt(_checked(request.instance, outcome), None, seconds, cpu_seconds)
    except InfeasibleScheduleError as error:
        return Attempt(None, f"the schedule is infeasible: {error}")
    except (SolverError, InputError) as error:
        return Attempt(None, str(error))
    except (Exception, SystemExit) as error:
        return Attempt(None, describe(error))


def _checked(instance: Instance, outcome: Outcome) -> Outcome:
    if outcome.schedule is None:
        return outcome
    objective = check(instance, outcome.schedule)
    if not math.isclose(objective, outcome.objective, rel_tol=1e-9, abs_tol=1e-9):
        raise SolverError(f"the solver reports {outcome.objective}, but its schedule gives {objective}")
    return replace(outcome, objective=objective, bound=objective if outcome.optimal else outcome.bound)


def _cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime
