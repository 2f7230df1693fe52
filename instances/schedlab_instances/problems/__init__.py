"""The problems that schedlab knows."""

from schedlab_instances.model.errors import InputError, suggest
from schedlab_instances.problems.acceptance.problem import ACCEPTANCE
from schedlab_instances.problems.declaration import Problem
from schedlab_instances.problems.due_windows.problem import DUE_WINDOWS
from schedlab_instances.problems.orders.problem import ORDERS
from schedlab_instances.problems.parallel.problem import PARALLEL
from schedlab_instances.problems.tardiness.problem import TARDINESS

PROBLEMS = {problem.kind.problem: problem for problem in (TARDINESS, ACCEPTANCE, DUE_WINDOWS, ORDERS, PARALLEL)}
KINDS = {name: problem.kind for name, problem in PROBLEMS.items()}
TEXT_FORMATS = {form.name: form for problem in PROBLEMS.values() for form in problem.formats}


def find_problem(name: str) -> Problem:
    if name not in PROBLEMS:
        raise InputError(f"unknown problem '{name}'; {suggest(name, PROBLEMS)}")
    return PROBLEMS[name]
