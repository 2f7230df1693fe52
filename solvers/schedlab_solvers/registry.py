"""The built-in solvers. Each problem's subpackage lists its own, and a module is imported only when it is asked for."""

from importlib import import_module
from typing import Any

from schedlab_instances.model.errors import InputError, suggest
from schedlab_instances.problems import PROBLEMS
from schedlab_solvers.solver import Solver


def solver_names() -> dict[str, list[str]]:
    """The solvers' names by problem."""
    return {problem: list(import_module(_package(problem)).SOLVERS) for problem in PROBLEMS}


def find_solver(problem: str, name: str) -> Solver[Any]:
    solvers = import_module(_package(problem)).SOLVERS if problem in PROBLEMS else {}
    if name not in solvers:
        raise InputError(f"unknown solver '{name}' for {problem}; {suggest(name, solvers)}")
    module, attribute = solvers[name].split(":")
    solver: Solver[Any] = getattr(import_module(f"{_package(problem)}.{module}"), attribute)
    return solver


def _package(problem: str) -> str:
    return f"schedlab_solvers.{problem.replace('-', '_')}"
