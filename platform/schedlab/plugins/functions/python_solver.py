"""A user's Python function as a solver: `module:function` beside the spec, or an entry point."""

import importlib
import importlib.util
import inspect
import sys
import traceback
from collections.abc import Callable, Iterable
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import partial
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any, cast

import numpy as np

from schedlab.plugins.bundle import Bundle, listed_files, module_files
from schedlab.plugins.declaring import DECLARED, parameter_like
from schedlab_instances.model.checker import check, schedule_of
from schedlab_instances.model.errors import InfeasibleScheduleError, InputError, suggest
from schedlab_instances.model.parameters import Parameter
from schedlab_instances.model.schedule import Schedule
from schedlab_solvers.solver import Outcome, Request, Solver

ENTRY_POINTS = "schedlab.solvers"
_GIVEN = ("seed", "time_limit")
_imported_from: dict[str, str] = {}  # top-level module -> the digest of its bundle


@dataclass(frozen=True)
class PythonSolver:
    problem: str
    name: str
    target: str
    bundle: Bundle
    identity: None = None

    @classmethod
    def beside(cls, folder: Path, problem: str, name: str, files: Iterable[str] = ()) -> "PythonSolver":
        module = name.partition(":")[0]
        if not all(part.isidentifier() for part in module.split(".")):
            raise InputError(f"solver '{name}' is not of the form module:function")
        if code := module_files(folder, module, follow_imports=True):
            return cls(problem, name, name, Bundle.of(folder, code + listed_files(folder, files)))
        return cls.installed(problem, name, name, f"there is no {module}.py in {folder}, and ")

    @classmethod
    def installed(cls, problem: str, name: str, target: str, context: str = "") -> "PythonSolver":
        top = target.partition(":")[0].partition(".")[0]
        found = importlib.util.find_spec(top)
        places = [*(found.submodule_search_locations or ()), found.origin] if found else []
        if not places or not places[0]:
            raise InputError(f"solver '{name}': {context}no module '{top}' is installed")
        folder = Path(places[0]).parent
        return cls(problem, name, target, Bundle.of(folder, module_files(folder, top, follow_imports=False)))

    def load(self) -> Solver[Any]:
        function = self._import()
        arguments = list(inspect.signature(function).parameters.values())
        if not arguments:
            raise InputError(f"solver '{self.name}' must take the instance as its first argument")
        takes_any = any(argument.kind is argument.VAR_KEYWORD for argument in arguments)
        given = [name for name in _GIVEN if takes_any or name in (argument.name for argument in arguments)]
        summary = (inspect.getdoc(function) or "").partition("\n")[0]
        declared = _parameters(function, arguments[1:])
        solve = partial(_solve, function, given)
        return Solver(self.problem, self.name, summary, solve, declared, version=self.bundle.digest)

    def _import(self) -> Callable[..., Any]:
        folder = str(self.bundle.folder())
        for top in {Path(path).parts[0].partition(".")[0] for path in self.bundle.contents}:
            if _imported_from.setdefault(top, self.bundle.digest) != self.bundle.digest:  # edited, or a namesake
                for loaded in [name for name in sys.modules if name.partition(".")[0] == top]:
                    del sys.modules[loaded]
                _imported_from[top] = self.bundle.digest
        sys.path[:] = [folder, *(entry for entry in sys.path if entry != folder)]
        importlib.invalidate_caches()
        module_name, _, attribute = self.target.partition(":")
        try:
            with redirect_stdout(sys.stderr):
                module = importlib.import_module(module_name)
        except (Exception, SystemExit) as error:
            raise InputError(f"solver '{self.name}' cannot be imported: {describe(error)}") from None
        function: Any = module
        for name in attribute.split("."):
            function = getattr(function, name, None)
        if not callable(function):
            functions = [name for name, value in vars(module).items() if inspect.isfunction(value)]
            raise InputError(f"{module.__file__} has no function '{attribute}'; {suggest(attribute, functions)}")
        return cast(Callable[..., Any], function)


def installed_solvers() -> dict[str, str]:
    return {entry.name: entry.value for entry in entry_points(group=ENTRY_POINTS)}


def describe(error: BaseException) -> str:
    """The exception and the place that raised it, on one line."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if "importlib" not in frame.filename]
    place = (
        ""
        if isinstance(error, SyntaxError) or not frames
        else f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})"
    )
    return f"{type(error).__name__}: {error}{place}"


def _parameters(function: Callable[..., Any], arguments: list[inspect.Parameter]) -> tuple[Parameter, ...]:
    declared: dict[str, Parameter] = {parameter.name: parameter for parameter in getattr(function, DECLARED, ())}
    for argument in arguments:
        variadic = argument.kind in (argument.VAR_KEYWORD, argument.VAR_POSITIONAL)
        if not variadic and argument.name not in (*_GIVEN, *declared):
            declared[argument.name] = parameter_like(
                argument.name, None if argument.default is argument.empty else argument.default
            )
    return tuple(declared.values())


def _solve(function: Callable[..., Any], given: list[str], request: Request[Any]) -> Outcome:
    returned = function(request.instance, **{name: getattr(request, name) for name in given}, **request.params)
    schedule = _whole(returned) if isinstance(returned, Schedule) else schedule_of(request.instance, returned)
    return Outcome(schedule, check(request.instance, schedule))


def _whole(schedule: Schedule) -> Schedule:
    columns = np.array(schedule)
    if (columns != columns.astype(np.int64)).any():
        raise InfeasibleScheduleError("a schedule holds whole numbers only")
    return Schedule(*columns.astype(np.int64))
