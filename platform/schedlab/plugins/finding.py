"""From a solver's name to its source."""

from collections.abc import Iterable
from pathlib import Path

from schedlab.plugins.functions.python_solver import PythonSolver, installed_solvers
from schedlab.plugins.source import BuiltIn, SolverSource
from schedlab_instances.model.errors import InputError, suggest
from schedlab_solvers.registry import solver_names


def find_source(problem: str, name: str, folder: Path, files: Iterable[str] = ()) -> SolverSource:
    built_in = solver_names()
    if name in built_in.get(problem, ()):
        return BuiltIn(problem, name)
    if ":" in name:
        return PythonSolver.beside(folder.resolve(), problem, name, files)
    installed = installed_solvers()
    if name in installed:
        return PythonSolver.installed(problem, name, installed[name])
    known = [*built_in.get(problem, ()), *installed]
    if others := [other for other, names in built_in.items() if name in names]:
        raise InputError(
            f"solver '{name}' is for {' and '.join(others)}; for {problem}, choose from: {', '.join(known)}"
        )
    raise InputError(f"unknown solver '{name}' for {problem}; {suggest(name, known)}")
