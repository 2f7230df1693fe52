"""A user's Python function as a solver."""

import hashlib
import inspect
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

from schedlab.plugins.answer import Checker, with_checker
from schedlab.plugins.bundle import CODE_SUFFIXES, Bundle
from schedlab.plugins.declaring import DECLARED, parameter_like
from schedlab.plugins.digests import digest_of
from schedlab.plugins.functions.calling import Caller
from schedlab.plugins.functions.code import Code
from schedlab.plugins.functions.modules import ModuleFunction, loaded_modules
from schedlab.plugins.opaque import OpaqueInstance
from schedlab.plugins.outcome import UserOutcome, with_warnings
from schedlab.plugins.rehearsal import Rehearsal
from schedlab.plugins.watch import Digests, Watch
from schedlab.plugins.workplace import OpenWorkplace, Workplace
from schedlab_instances.model.errors import InputError
from schedlab_instances.model.parameters import Parameter, Params
from schedlab_solvers.solver import Request, Solver

ENTRY_POINTS = "schedlab.solvers"
_GIVEN = ("seed", "time_limit")


@dataclass(frozen=True)
class PythonSolver:
    problem: str
    name: str
    code: Code
    workplace: Workplace
    alias_of: str | None = None  # the function, where the name does not tell it
    warm_up: bool | None = None
    checker: Checker | None = None

    @classmethod
    def installed(cls, problem: str, name: str, target: str) -> "PythonSolver":
        return cls(problem, name, ModuleFunction.installed(target), Workplace(Bundle.of(Path.cwd(), ())))

    @property
    def identity(self) -> Any:
        parts = {"function": self.alias_of, "made with": self.code.identity, **self.workplace.identity}
        return {key: value for key, value in parts.items() if value} or None

    def load(self) -> Solver[Any]:
        place = OpenWorkplace(self.workplace)
        function = self.code.load(place.folder)
        arguments = list(inspect.signature(function).parameters.values())
        if not arguments:
            raise InputError(f"solver '{self.name}' must take the instance as its first argument")
        takes_any = any(argument.kind is argument.VAR_KEYWORD for argument in arguments)
        given = [name for name in _GIVEN if takes_any or name in (argument.name for argument in arguments)]
        modules, check = loaded_modules(self.code.bundle), self.checker.load() if self.checker else None
        caller = Caller(function, given, modules, place, check, may_start_again=self.warm_up is not False)
        rehearsal, watch = Rehearsal(caller.solve, is_wanted=bool(self.warm_up)), self._watch(place.home)

        def solve(request: Request[Any]) -> UserOutcome:
            rehearsal.hold(request)
            watch.look()
            outcome = replace(caller.solve(request), version=with_checker(watch.version, self.checker))
            return with_warnings(outcome, watch.warnings())

        summary = (inspect.getdoc(function) or "").partition("\n")[0]
        declared, version = _parameters(function, arguments[1:]), with_checker(self.code.version, self.checker)
        return Solver(self.problem, self.name, summary, solve, declared, admit=_admit, version=version)

    def _watch(self, home: Path) -> Watch:
        """The code is in memory as the driver saw it. The data files are read when the function likes."""
        bundle = self.workplace.bundle
        data = {name: content for name, content in bundle.contents.items() if not name.endswith(CODE_SUFFIXES)}

        def survey() -> tuple[Digests, str]:
            now = {name: (home / name).read_bytes() if (home / name).is_file() else b"" for name in data}
            version = self.code.version if now == data else replace(bundle, contents=bundle.contents | now).digest
            return {home / name: digest_of(home / name) for name in data}, version

        expected = {home / name: hashlib.sha256(content).hexdigest() for name, content in data.items()}
        return Watch(expected, self.code.version, survey)


def installed_solvers() -> dict[str, str]:
    return {entry.name: entry.value for entry in entry_points(group=ENTRY_POINTS)}


def _admit(instance: object, _: Params) -> None:
    if isinstance(instance, OpaqueInstance) and instance.arguments:
        raise InputError("only a program can take an instance's arguments")


def _parameters(function: Callable[..., Any], arguments: list[inspect.Parameter]) -> tuple[Parameter, ...]:
    declared: dict[str, Parameter] = {parameter.name: parameter for parameter in getattr(function, DECLARED, ())}
    for argument in arguments:
        variadic = argument.kind in (argument.VAR_KEYWORD, argument.VAR_POSITIONAL)
        if not variadic and argument.name not in (*_GIVEN, *declared):
            declared[argument.name] = parameter_like(
                argument.name, None if argument.default is argument.empty else argument.default
            )
    return tuple(declared.values())
