"""The built-in solvers. A module is imported only when its solver is asked for."""

from importlib import import_module
from typing import Any

from schedlab_instances.model.errors import InputError, suggest
from schedlab_solvers.solver import Solver

# problem -> solver name -> "module:attribute" under this package
_SOLVERS = {
    "tardiness": {
        "auto": "tardiness.auto:AUTO",
        "ils-rvnd": "tardiness.ils_rvnd:ILS_RVND",
        "ils-rvnd-fast": "tardiness.ils_rvnd:ILS_RVND_FAST",
    },
    "acceptance": {
        "auto": "acceptance.auto:AUTO",
        "exact": "acceptance.exact:EXACT",
        "ils-oas": "acceptance.ils_oas:ILS_OAS",
        "milp": "acceptance.milp:MILP",
        "atif": "acceptance.atif:ATIF",
        "lagrangian-bb": "acceptance.lagrangian_bb:LAGRANGIAN_BB",
    },
    "due-windows": {"auto": "due_windows.auto:AUTO", "gtspr": "due_windows.gtspr:GTSPR"},
    "orders": {
        "auto": "orders.auto:AUTO",
        "edd": "orders.rules:EDD",
        "omdd": "orders.rules:OMDD",
        "omdd-s": "orders.rules:OMDD_S",
        "fp": "orders.rules:FP",
        "mfp": "orders.mips:MFP",
        "milp": "orders.mips:MILP",
    },
}


def solver_names() -> dict[str, list[str]]:
    """The solvers' names by problem."""
    return {problem: list(solvers) for problem, solvers in _SOLVERS.items()}


def find_solver(problem: str, name: str) -> Solver[Any]:
    solvers = _SOLVERS.get(problem, {})
    if name not in solvers:
        raise InputError(f"unknown solver '{name}' for {problem}; {suggest(name, solvers)}")
    module, attribute = solvers[name].split(":")
    solver: Solver[Any] = getattr(import_module(f"schedlab_solvers.{module}"), attribute)
    return solver
