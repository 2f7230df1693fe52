"""From a `[[solver]]` block, and the checker of a `[problem]`, to what is sent to the workers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from schedlab.plugins.answer import Checker
from schedlab.plugins.finding import files_at, find_source, function_source
from schedlab.plugins.functions.checking import CheckerFunction
from schedlab.plugins.functions.code import code_of
from schedlab.plugins.functions.python_solver import PythonSolver
from schedlab.plugins.programs.checking import PLACEHOLDERS, CheckerProgram
from schedlab.plugins.programs.command import Command
from schedlab.plugins.source import BuiltIn, SolverSource
from schedlab.spec.keys.problem import Problem
from schedlab.spec.keys.solver import SolverBlock
from schedlab.spec.programs import built, external_source
from schedlab_instances.model.errors import InputError, located
from schedlab_solvers.registry import solver_names

_PROGRAM_KEYS = {"format", "returns", "first_job", "grace", "switches", "fields", "pattern", "exit_statuses", "anytime"}
_USER_KEYS = {"folder", "own_folder", "warm_up"}
Functions = Mapping[str, Callable[..., Any]]  # those of a dict spec, by the text that stands for them


@dataclass(frozen=True)
class Sources:
    folder: Path  # the spec's, resolved
    problem: Problem | None
    local: bool
    functions: Functions = field(default_factory=dict)

    def of(self, keys: SolverBlock, problem: str) -> SolverSource:
        self._check_keys(keys)
        if keys.command:
            is_opaque = self.problem is not None
            return external_source(
                keys, problem, self.folder, is_opaque=is_opaque, checker=self.checker, local=self.local
            )
        source: BuiltIn | PythonSolver
        if keys.function is None:
            source = find_source(problem, keys.name, self.folder, keys.files)
        else:
            function = self.functions.get(keys.function, keys.function)
            source = function_source(problem, keys.name, function, self.folder, keys.files)
            target = keys.function.partition("#")[0]
            source = replace(source, alias_of=None if target == keys.name else target)
        if isinstance(source, BuiltIn):
            for key in sorted(keys.model_fields_set & _USER_KEYS):
                raise InputError(f"key '{key}' is for your own solvers")
            return source
        workplace = replace(source.workplace, folder=keys.folder, own_folder=keys.own_folder)
        return replace(source, workplace=workplace, warm_up=keys.warm_up, checker=self.checker)

    @cached_property
    def checker(self) -> Checker | None:
        if self.problem is None or self.problem.checker is None:
            return None
        named, files = self.problem.checker, self.problem.files
        with located("problem, checker"):
            if isinstance(named, str):
                code = code_of(self.functions.get(named, named), self.folder, files)
                function = CheckerFunction(code, files_at(self.folder, code, files))
                function.load()
                return function
            command = Command(tuple(named))
            command.require_known(PLACEHOLDERS)
            if "output" not in command.placeholders:
                raise InputError("never gets the solution; add {output}")
            return CheckerProgram(built(command, self.folder, files, None, self.local))

    def _check_keys(self, keys: SolverBlock) -> None:
        for key in sorted(keys.model_fields_set & _PROGRAM_KEYS) if not keys.command else ():
            raise InputError(f"key '{key}' needs a command")
        if keys.command and keys.function:
            raise InputError("give either a command or a function")
        is_taken = self.problem is None and any(keys.name in names for names in solver_names().values())
        if is_taken and (keys.command or keys.function):
            raise InputError(f"'{keys.name}' is a built-in solver; give yours another name")
        if keys.folder is not None and keys.own_folder:
            raise InputError("give either folder or own_folder")
        if keys.folder is not None and self.local and not (self.folder / keys.folder).is_dir():
            raise InputError(f"folder: {keys.folder}: no such folder")
