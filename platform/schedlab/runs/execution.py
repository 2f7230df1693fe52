"""Executing a run, or a part of one, on this process's core."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from schedlab.plugins.functions.describing import describe
from schedlab.plugins.outcome import StartAgain, UserOutcome, with_warnings
from schedlab.plugins.stopwatch import OVERRUN, Elapsed, Stopwatch, overran
from schedlab.runs.run import Run
from schedlab_instances.model.checker import check
from schedlab_instances.model.deadlines import Miss, MissedDeadlinesError, describe_misses
from schedlab_instances.model.errors import InfeasibleScheduleError, InputError
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_solvers.compilation import warm_up
from schedlab_solvers.solver import Outcome, Request, Solver, SolverError


class Part(NamedTuple):
    restarts: range
    learned: Any
    time_limit: float | None
    common: Any = None  # travels as a shared object


class Attempt(NamedTuple):
    """Either a checked outcome or the cause of failure."""

    outcome: Outcome | None
    error: str | None = None
    seconds: float | None = None
    cpu_seconds: float | None = None
    workers: int = 1
    misses: tuple[Miss, ...] = ()

    def cause(self, named: NamedInstance) -> str | None:
        """Why it failed, with jobs called by their names."""
        if self.misses and not named.instance.jobs_are_optional:
            missed = describe_misses(self.misses, named)
            return f"no schedule that meets the hard deadlines was found; in the best one, {missed}"
        return self.error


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
        outcome, (seconds, cpu_seconds) = _timed(solver, request, on_start)
        if request.restarts is None and overran(seconds, request.time_limit):
            outcome = with_warnings(outcome, [OVERRUN])
        if isinstance(outcome, UserOutcome) and outcome.stated_seconds is not None:
            seconds = outcome.stated_seconds
        return Attempt(checked(request.instance, outcome), None, seconds, cpu_seconds)
    except MissedDeadlinesError as error:
        return Attempt(None, f"the schedule is infeasible: {error}", misses=tuple(error.misses))
    except InfeasibleScheduleError as error:
        return Attempt(None, f"the schedule is infeasible: {error}")
    except (SolverError, InputError) as error:
        return Attempt(None, str(error))
    except (Exception, SystemExit) as error:
        return Attempt(None, describe(error))


def _timed(solver: Solver[Any], request: Request[Any], on_start: Callable[[], None]) -> tuple[Outcome, Elapsed]:
    while True:
        # Runs share their parameters, and a solver may use a list up.
        params = {name: list(value) if isinstance(value, list) else value for name, value in request.params.items()}
        on_start()
        stopwatch = Stopwatch()
        try:
            outcome = solver.solve(replace(request, params=params))
        except StartAgain:
            continue
        own_measure = outcome.elapsed if isinstance(outcome, UserOutcome) else None
        return outcome, own_measure or stopwatch.read()


def checked(instance: Instance, outcome: Outcome) -> Outcome:
    if outcome.schedule is None or isinstance(outcome, UserOutcome):  # which is scored by the checker already
        return outcome
    objective = check(instance, outcome.schedule)
    if not math.isclose(objective, outcome.objective, rel_tol=1e-9, abs_tol=1e-9):
        raise SolverError(f"the solver reports {outcome.objective}, but its schedule gives {objective}")
    return replace(outcome, objective=objective, bound=objective if outcome.optimal else outcome.bound)
