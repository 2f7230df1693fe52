"""A `[[solver]]` block with a command, as a source."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from schedlab.messages import say
from schedlab.plugins.answer import Checker
from schedlab.plugins.declaring import program_parameter
from schedlab.plugins.programs.command import RESERVED, YIELDING, Command, filled
from schedlab.plugins.programs.external import ExternalSolver
from schedlab.plugins.programs.patterns import groups_of
from schedlab.plugins.programs.provenance import Build
from schedlab.plugins.programs.reading import Reading
from schedlab.plugins.programs.runner import Conduct
from schedlab.plugins.programs.scripts import starts_unknown_program
from schedlab.plugins.workplace import Workplace
from schedlab.spec.keys.solver import SolverBlock
from schedlab_instances.model.errors import InputError, located, suggest
from schedlab_instances.model.parameters import Parameter
from schedlab_solvers.solver import SolverError


def external_source(
    keys: SolverBlock, problem: str, folder: Path, *, is_opaque: bool, checker: Checker | None, local: bool
) -> ExternalSolver:
    parameters = tuple(_parameter(name, keys) for name in {**keys.params, **keys.grid, **keys.space})
    command = _command(keys, [parameter.name for parameter in parameters])
    with located("command"):
        build = built(command, folder, keys.files, keys.folder, local)
    if not keys.files and (script := next(filter(starts_unknown_program, build.digests), None)):
        say(f"{keys.name}: schedlab cannot see what {script.name} starts; list it in files, so that a rebuild shows")
    conduct = Conduct(keys.format, keys.grace, tuple(keys.exit_statuses), keys.anytime, keys.warm_up)
    workplace = Workplace(build.bundle, keys.folder, keys.own_folder)
    reading = _reading(keys, is_opaque, has_checker=checker is not None)
    return ExternalSolver(problem, keys.name, build, parameters, reading, conduct, workplace, checker)


def built(command: Command, folder: Path, files: Sequence[str], working_folder: str | None, local: bool) -> Build:
    """On a cluster, the program and its environment variables may exist on the workers alone."""
    build = Build.of(command, folder, tuple(files), working_folder)
    if local:
        try:
            first, *_ = (filled(word, dict.fromkeys(command.placeholders, "")) for word in command.words)
        except SolverError as error:
            raise InputError(str(error)) from None
        if build.program is None:
            raise InputError(f"'{first}' is not an executable program, beside the spec or on the PATH")
    elif build.program is None:
        say(f"{command.words[0]} is not on this machine, so a rebuild between two calls of schedlab cannot be seen")
    return build


def _command(keys: SolverBlock, parameters: list[str]) -> Command:
    command = Command(tuple(keys.command or ()), keys.switches)
    for name in keys.switches:
        if name not in parameters:
            raise InputError(f"switches: '{name}' is in none of params, grid and space; {suggest(name, parameters)}")
    with located("command"):
        command.require_known([*RESERVED, *YIELDING, *parameters])
        command.require_use_of(parameters)
    return command


def _parameter(name: str, keys: SolverBlock) -> Parameter:
    """A program declares nothing, so the spec's values say what kind each parameter is."""
    dimension = keys.space.get(name)
    if dimension and dimension.size:
        return Parameter(name, "size", keys.params.get(name, dimension.typical))
    if name in keys.params:
        return program_parameter(name, keys.params[name])
    return program_parameter(name, dimension.typical if dimension else keys.grid[name][0])


def _reading(keys: SolverBlock, is_opaque: bool, has_checker: bool) -> Reading:
    with located("pattern"):
        groups = groups_of(keys.pattern)
    if keys.fields and (keys.fields.count("objective") != 1 or "objective" in groups):
        raise InputError("fields: name exactly one 'objective'; then no pattern may find it too")
    returns: Literal["sequence", "objective", "solution"] = keys.returns
    if is_opaque:
        for key in sorted(keys.model_fields_set & {"format", "first_job"}):
            raise InputError(f"key '{key}' is not for a [problem], whose instances are handed over as they are")
        if "returns" in keys.model_fields_set and keys.returns == "sequence":
            raise InputError("returns: schedlab cannot score a sequence for a [problem]; name a checker there")
        returns = "solution" if has_checker else "objective"
    elif keys.fields and keys.returns != "objective":
        raise InputError('fields: needs returns = "objective"')
    if "sequence" in groups and returns != "sequence":
        raise InputError("pattern: finds a sequence, but the program does not return one")
    return Reading(returns, keys.first_job, tuple(keys.fields), tuple(keys.pattern))
