"""From a solver's name, or a function, to its source."""

from collections.abc import Sequence
from pathlib import Path

from schedlab.plugins.bundle import Bundle, listed_files
from schedlab.plugins.functions.code import Code, Given, code_of, function_in_main
from schedlab.plugins.functions.modules import ModuleFunction
from schedlab.plugins.functions.objects import LiveFunction, name_of
from schedlab.plugins.functions.python_solver import PythonSolver, installed_solvers
from schedlab.plugins.source import BuiltIn
from schedlab.plugins.workplace import Workplace
from schedlab_instances.model.errors import InputError, located, suggest
from schedlab_solvers.registry import solver_names


def find_source(problem: str, name: str, folder: Path, files: Sequence[str] = ()) -> BuiltIn | PythonSolver:
    built_in = solver_names()
    if name in built_in.get(problem, ()):
        return BuiltIn(problem, name)
    if ":" in name:
        return function_source(problem, name, name, folder, files)
    installed = installed_solvers()
    if name in installed:
        with located(f"solver '{name}'"):
            code = ModuleFunction.installed(installed[name])
        return PythonSolver(problem, name, code, Workplace(files_at(folder.resolve(), code, files)))
    known = [*built_in.get(problem, ()), *installed]
    if problem not in built_in:
        raise InputError(f"schedlab has no solver for {problem}; give '{name}' a command, or name a module:function")
    if others := [other for other, names in built_in.items() if name in names]:
        raise InputError(
            f"solver '{name}' is for {' and '.join(others)}; for {problem}, choose from: {', '.join(known)}"
        )
    raise InputError(f"unknown solver '{name}' for {problem}; {suggest(name, known)}")


def live_source(problem: str, solver: Given) -> BuiltIn | PythonSolver:
    """For a run in this process and this working folder."""
    if isinstance(solver, str) and not solver.startswith("__main__:"):
        return find_source(problem, solver, Path())
    if not isinstance(solver, str) and not callable(solver):
        raise InputError(f"a solver is a name or a function; this is a {type(solver).__name__}")
    code = LiveFunction(function_in_main(solver) if isinstance(solver, str) else solver, Bundle.of(Path.cwd(), ()))
    return PythonSolver(problem, solver if isinstance(solver, str) else name_of(solver), code, Workplace(code.bundle))


def function_source(problem: str, name: str, function: Given, folder: Path, files: Sequence[str] = ()) -> PythonSolver:
    code = code_of(function, folder.resolve(), files)
    return PythonSolver(problem, name, code, Workplace(files_at(folder.resolve(), code, files)))


def files_at(folder: Path, code: Code, files: Sequence[str]) -> Bundle:
    """What the function needs in its working folder. The code of an installed one lies elsewhere."""
    return code.bundle if code.bundle.origin == folder else Bundle.of(folder, listed_files(folder, files))
