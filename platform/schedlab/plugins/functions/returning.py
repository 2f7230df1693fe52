"""What a function may return or yield, as an answer."""

import math
from collections.abc import Mapping
from contextlib import suppress
from numbers import Number
from typing import Any

import numpy as np

from schedlab.plugins.answer import Answer
from schedlab.plugins.functions.generators import Yielded
from schedlab.plugins.opaque import OpaqueInstance
from schedlab_instances.model.checker import check, schedule_of
from schedlab_instances.model.errors import InfeasibleScheduleError
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.schedule import Schedule
from schedlab_solvers.solver import SolverError


def last_answer(instance: Instance | OpaqueInstance, yielded: Yielded, has_checker: bool) -> Answer:
    if not yielded:
        raise SolverError("the function yielded no answer")
    answer = answer_of(instance, yielded[-1][1], has_checker)
    for seconds, returned in yielded:
        with suppress(InfeasibleScheduleError, SolverError):  # a search may begin with infeasible ones
            earlier = answer_of(instance, returned, has_checker)
            if not isinstance(instance, OpaqueInstance) and earlier.solution is not None:
                answer.trace.append((seconds, check(instance, earlier.solution)))
            elif earlier.objective is not None:
                answer.trace.append((seconds, earlier.objective))
    return answer


def answer_of(instance: Instance | OpaqueInstance, returned: Any, has_checker: bool) -> Answer:
    is_opaque = isinstance(instance, OpaqueInstance)
    if isinstance(returned, Mapping) and (not has_checker or "solution" in returned or "objective" in returned):
        answer = _from_mapping(returned)
    elif is_opaque and not has_checker:
        answer = Answer(_objective(returned))
    else:
        answer = Answer(solution=returned)
    if has_checker and answer.solution is None:
        raise SolverError("the function returned no solution for the checker")
    if isinstance(instance, OpaqueInstance):
        if not has_checker and answer.objective is None:
            raise SolverError("the function returned no 'objective', and the spec names no checker to find it")
    elif answer.solution is not None or answer.objective is None:
        answer.solution = _schedule(instance, answer.solution)
    return answer


def number_of(value: Any, what: str) -> float:
    if isinstance(value, Number | np.bool_) or getattr(value, "shape", None) == ():
        with suppress(TypeError, ValueError, OverflowError):
            return float(value)
    raise SolverError(f"{what} must be a number, not {repr(value)[:60]}")


def _from_mapping(returned: Mapping[Any, Any]) -> Answer:
    rest = {name: value for name, value in returned.items() if value is not None}
    objective = _objective(rest.pop("objective")) if "objective" in rest else None
    try:
        trace = [(float(seconds), float(value)) for seconds, value in rest.pop("trace", ())]
    except (TypeError, ValueError):
        raise SolverError("'trace' must be a list of (seconds, objective)") from None
    solution = rest.pop("solution", None)
    metrics = {str(name): number_of(value, f"the metric '{name}'") for name, value in rest.items()}
    return Answer(objective, solution, trace, metrics)


def _objective(value: Any) -> float:
    if isinstance(value, bool) or not math.isfinite(objective := number_of(value, "the objective")):
        raise SolverError(f"the objective is {value}")
    return objective


def _schedule(instance: Instance, solution: Any) -> Schedule:
    if not isinstance(solution, Schedule):
        return schedule_of(instance, solution)
    columns = np.array(solution)
    if (columns != columns.astype(np.int64)).any():
        raise InfeasibleScheduleError("a schedule holds whole numbers only")
    return Schedule(*columns.astype(np.int64))
