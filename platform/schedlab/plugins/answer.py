"""From what a user's solver says to an outcome: checked where that is possible, and else marked as unverified."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Protocol

from schedlab.plugins.opaque import OpaqueInstance
from schedlab.plugins.outcome import UserOutcome, with_warnings
from schedlab.plugins.stopwatch import Elapsed
from schedlab_instances.model.checker import check
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.schedule import Schedule

Point = tuple[float, float]  # seconds and objective
_MOST_POINTS = 1000
# Programs print about six digits.
_PRINTED_PRECISION = 1e-5


@dataclass
class Answer:
    objective: float | None = None  # as the solver states it
    solution: Any = None  # a Schedule; or for a problem that schedlab does not read, whatever its checker takes
    trace: list[Point] = field(default_factory=list)
    metrics: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


Check = Callable[[OpaqueInstance, Answer], float]  # the true objective; raises SolverError if there is none


class Checker(Protocol):
    """The user's judge of solutions, in a form that can be sent to a worker."""

    @property
    def version(self) -> str: ...

    def load(self) -> Check: ...


def with_checker(version: str, checker: Checker | None) -> str:
    """The version of a solver's runs. Another checker may judge them otherwise."""
    return f"{version}+{checker.version[:6]}" if checker else version


def judged(instance: Instance | OpaqueInstance, answer: Answer, elapsed: Elapsed, checker: Check | None) -> UserOutcome:
    schedule, objective = None, answer.objective
    if isinstance(instance, OpaqueInstance):
        objective = checker(instance, answer) if checker else objective
    elif isinstance(answer.solution, Schedule):
        schedule, objective = answer.solution, check(instance, answer.solution)
    assert objective is not None, "whoever reads an answer makes sure that it holds an objective or a solution"
    warnings = list(answer.warnings)
    if answer.objective is not None and not math.isclose(answer.objective, objective, rel_tol=_PRINTED_PRECISION):
        warnings.append("the solver states another objective than the checker finds; the checker's counts")
    metrics = {name: value for name, value in answer.metrics.items() if math.isfinite(value)}
    stated_seconds = metrics.pop("seconds", None)
    outcome = UserOutcome(
        schedule,
        objective,
        trace=_improvements(answer.trace, (elapsed.seconds, objective), instance.maximise),
        counters=metrics,
        elapsed=elapsed,
        stated_seconds=None if stated_seconds is None else max(0.0, stated_seconds),
        is_confirmed=checker is not None,
    )
    return with_warnings(outcome, warnings)


def _improvements(stated: list[Point], result: Point, maximise: bool) -> list[Point]:
    """The points that improve on all earlier ones. They end at the result: what claims more than that is dropped."""
    sign, (end, objective) = -1 if maximise else 1, result
    kept: list[Point] = []
    for seconds, value in sorted(stated, key=lambda point: point[0]):
        if math.isclose(value, objective, rel_tol=_PRINTED_PRECISION) and sign * value < sign * objective:
            value = objective
        is_sound = math.isfinite(value) and 0 <= seconds < math.inf and sign * value >= sign * objective
        if is_sound and (not kept or sign * value < sign * kept[-1][1]):
            kept.append((seconds, value))
    if kept and kept[-1][1] != objective:
        kept.append((max(end, kept[-1][0]), objective))
    step = math.ceil(len(kept) / _MOST_POINTS) or 1
    return kept[:-1:step] + kept[-1:]
