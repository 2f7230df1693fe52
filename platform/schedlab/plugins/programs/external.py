"""An external program as a solver. It is started from a list of arguments, never through a shell."""

import hashlib
import json
import math
import os
import re
import shutil
import tempfile
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, Literal

from schedlab.plugins.bundle import Bundle
from schedlab.plugins.programs.process import run_program
from schedlab_instances.model.checker import check, schedule_of
from schedlab_instances.model.errors import InfeasibleScheduleError, InputError, suggest
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.model.parameters import Parameter, Params
from schedlab_instances.writing import format_instance
from schedlab_solvers.solver import Outcome, Request, Solver, SolverError

PLACEHOLDERS = ("instance", "output", "seed", "time_limit")
_FIELD = re.compile(r"\$\{(\w+)\}|\{(\w+)\}|(\{\{|\}\})")
_LARGEST_ANSWER = 2**24


@dataclass(frozen=True)
class ExternalSolver:
    problem: str
    name: str
    command: tuple[str, ...]
    format: str
    returns: Literal["sequence", "objective"]
    first_job: int
    grace: float
    parameters: tuple[Parameter, ...]
    bundle: Bundle
    version: str

    @property
    def identity(self) -> Any:
        return [self.command, self.format, self.returns, self.first_job]

    def load(self) -> Solver[Any]:
        solve = partial(self._solve, self.bundle.folder())
        return Solver(
            self.problem, self.name, self.command[0], solve, self.parameters, admit=self._admit, version=self.version
        )

    def _admit(self, instance: Instance, _: Params) -> None:
        if self.format != "json":  # the other formats cannot hold every instance
            _written(instance, self.format)

    def _solve(self, folder: Path, request: Request[Any]) -> Outcome:
        with tempfile.TemporaryDirectory(prefix="schedlab-") as scratch:
            instance_file = Path(scratch, "instance.json" if self.format == "json" else "instance.txt")
            instance_file.write_text(_written(request.instance, self.format), encoding="utf-8")
            answer_file = Path(scratch, "output.txt")
            given = (instance_file, answer_file, request.seed, request.time_limit)
            values = {**request.params, **dict(zip(PLACEHOLDERS, given, strict=True))}
            arguments = [_fill(argument, values) for argument in self.command]
            arguments[0] = find_program(arguments[0], folder) or arguments[0]
            limit = None if request.time_limit is None else 1.1 * request.time_limit + self.grace
            output = run_program(arguments, folder, limit)
            try:
                if "output" not in placeholders(self.command):
                    return self._read(request.instance, output.stdout, from_stdout=True)
                if not answer_file.is_file() or answer_file.stat().st_size > _LARGEST_ANSWER:
                    raise ValueError("its output file is missing or huge")
                return self._read(request.instance, answer_file.read_text("utf-8-sig", "replace"), from_stdout=False)
            except (ValueError, OverflowError) as error:
                raise output.failure(f"the program gave no usable {self.returns}: {str(error)[:200]}") from None

    def _read(self, instance: Instance, text: str, from_stdout: bool) -> Outcome:
        lines = [re.sub(r"[][,]", " ", line).split() for line in text.splitlines() if line.strip()]
        if self.returns == "objective":
            if not lines or not math.isfinite(objective := float(lines[-1][-1] if lines[-1] else "")):
                raise ValueError("its last line does not end in a number")
            return Outcome(None, objective)
        per_machine = lines[-instance.machines :]
        if instance.machines > 1 and [len(line) for line in per_machine] == [instance.n] * instance.machines:
            sequence: list[Any] = [[int(job) - self.first_job for job in line] for line in per_machine]
        else:
            sequence = [int(job) - self.first_job for line in (lines[-1:] if from_stdout else lines) for job in line]
        try:
            schedule = schedule_of(instance, sequence)
        except InfeasibleScheduleError as error:
            raise ValueError(f"{error} (first_job = {self.first_job})") from None
        return Outcome(schedule, check(instance, schedule))


def placeholders(command: tuple[str, ...]) -> set[str]:
    return {match[2] for argument in command for match in _FIELD.finditer(argument) if match[2]}


def check_placeholders(command: tuple[str, ...], parameters: list[str]) -> None:
    known, used = [*PLACEHOLDERS, *parameters], placeholders(command)
    for name in sorted(used - set(known)):
        raise InputError(f"command: unknown placeholder '{{{name}}}'; {suggest(name, known)}")
    for name in parameters:
        if name in PLACEHOLDERS or name not in used:
            cause = "is a reserved name" if name in PLACEHOLDERS else f"never reaches the program; add {{{name}}}"
            raise InputError(f"command: parameter '{name}' {cause}")


def program_version(command: tuple[str, ...], bundle: Bundle, must_be_here: bool) -> str:
    """A hash of the program and its files. On a cluster, the program may exist on the workers alone."""
    digest = hashlib.sha256(bundle.digest.encode())
    try:
        first, *_ = (_fill(argument, dict.fromkeys(placeholders(command), "")) for argument in command)
        if (program := find_program(first, bundle.origin)) is None:
            raise SolverError(f"'{first}' is not an executable program, beside the spec or on the PATH")
        digest.update(Path(program).read_bytes())
    except SolverError as error:
        if must_be_here:
            raise InputError(f"command: {error}") from None
    return digest.hexdigest()[:12]


def find_program(name: str, folder: Path) -> str | None:
    return shutil.which(str(folder / name)) or (None if os.sep in name else shutil.which(name))


@lru_cache(maxsize=2)
def _written(instance: Instance, form: str) -> str:
    return format_instance(NamedInstance("instance", instance), form)


def _fill(argument: str, values: dict[str, Any]) -> str:
    def replacement(match: re.Match[str]) -> str:
        if match[1] and match[1] not in os.environ:
            raise SolverError(f"the environment variable {match[1]} is not set")
        return os.environ[match[1]] if match[1] else _text(values[match[2]]) if match[2] else match[3][0]

    return _FIELD.sub(replacement, argument)


def _text(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(map(_text, value))
    return json.dumps(value).removesuffix(".0") if isinstance(value, int | float) else str(value)
