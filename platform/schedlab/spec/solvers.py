"""A spec's `[[solver]]` blocks, and the configurations that each stands for."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from schedlab.plugins.bundle import Bundle, listed_files
from schedlab.plugins.declaring import parameter_like
from schedlab.plugins.finding import find_source
from schedlab.plugins.programs.external import ExternalSolver, check_placeholders, placeholders, program_version
from schedlab.plugins.source import SolverSource
from schedlab.runs.run import Configuration
from schedlab.spec.kept_defaults import KeptDefaults
from schedlab.spec.keys.solver import SolverBlock
from schedlab.spec.keys.space import Dimension
from schedlab.spec.keys.top_level import SpecFile
from schedlab.spec.space import Space
from schedlab_instances.model.errors import InputError, located, suggest
from schedlab_instances.model.parameters import Parameter, Params, configure
from schedlab_solvers.registry import solver_names
from schedlab_solvers.solver import Solver

_EXTERNAL_KEYS = ("format", "returns", "first_job", "grace")
_MOST_CONFIGURATIONS = 10**6


@dataclass(frozen=True)
class Block:
    """A block as it applies to one problem."""

    number: int
    keys: SolverBlock
    source: SolverSource
    solver: Solver[Any]
    space: Space
    time_limits: Sequence[float | None]

    def configuration(self, params: Params, time_limit: float | None) -> Configuration:
        return Configuration.of(self.source, self.solver, params, time_limit)

    def swept(self) -> list[Configuration]:
        """The grid, crossed with the sample of the space and with the time limits."""
        with located(f"solver {self.number}"):
            if bool(self.keys.space) != bool(self.keys.sample):
                raise InputError(
                    "a sweep needs both space and sample = { count = ... }; to race the space, use: schedlab tune"
                )
            sizes = [*map(len, self.keys.grid.values()), self.keys.sample.count if self.keys.sample else 1]
            if math.prod(sizes) > _MOST_CONFIGURATIONS:
                raise InputError(
                    f"{math.prod(sizes):,} configurations are more than the limit of {_MOST_CONFIGURATIONS:,}"
                )
            swept = [self.configuration(params, limit) for params in self._points() for limit in self.time_limits]
            if not swept:
                raise InputError("forbidden: no configuration is allowed")
            return swept

    def _points(self) -> Iterator[Params]:
        for values in product(*self.keys.grid.values()):
            params = configure(
                self.solver.parameters, self.keys.params | dict(zip(self.keys.grid, values, strict=True))
            )
            if self.keys.sample:
                yield from self.space.sample(self.keys.sample, params)
            elif self.space.allows(params):
                yield params


def load_blocks(spec: SpecFile, problems: list[str], folder: Path, local: bool, defaults: KeptDefaults) -> list[Block]:
    blocks = []
    for number, keys in enumerate(spec.solver, 1):
        with located(f"solver {number}"):
            _check_keys(keys)
            limits: Sequence[float | None] = keys.time_limit or [spec.time_limit]
            for problem in _problems_of(keys, problems):
                if keys.command:
                    source: SolverSource = _external(keys, problem, folder.resolve(), limits, local)
                else:
                    source = find_source(problem, keys.name, folder, keys.files)
                solver = source.load()
                if not keys.command:  # a program has no defaults: its parameters are the spec's
                    solver = defaults.apply(solver, {*keys.params, *keys.grid})
                space = Space(keys.space, keys.forbidden, solver.parameters, keys.params)
                blocks.append(Block(number, keys, source, solver, space, limits))
    if unsolved := set(problems) - {block.solver.problem for block in blocks}:
        raise InputError(f"no [[solver]] block is for the {min(unsolved)} instances")
    programs: dict[tuple[str, str], Any] = {}
    for block in blocks:
        if (
            programs.setdefault((block.solver.problem, block.solver.name), block.source.identity)
            != block.source.identity
        ):
            raise InputError(f"solver {block.number}: another block runs a different command as '{block.solver.name}'")
    return blocks


def _check_keys(keys: SolverBlock) -> None:
    for one, other in (("params", "grid"), ("grid", "space")):
        for name in sorted(getattr(keys, one).keys() & getattr(keys, other).keys()):
            raise InputError(f"parameter '{name}' stands in both {one} and {other}")
    for key in sorted(keys.model_fields_set.intersection(_EXTERNAL_KEYS)) if not keys.command else ():
        raise InputError(f"key '{key}' needs a command")
    if keys.command and any(keys.name in names for names in solver_names().values()):
        raise InputError(f"'{keys.name}' is a built-in solver; give the program another name")


def _problems_of(keys: SolverBlock, problems: list[str]) -> list[str]:
    if keys.problem is None:
        return [problem for problem in problems if keys.name in solver_names()[problem]] or problems
    if keys.problem not in problems:
        raise InputError(f"no instance is of problem '{keys.problem}'; {suggest(keys.problem, problems)}")
    return [keys.problem]


def _external(
    keys: SolverBlock, problem: str, folder: Path, limits: Sequence[float | None], local: bool
) -> ExternalSolver:
    command = tuple(keys.command or ())
    parameters = tuple(_program_parameter(name, keys) for name in {**keys.params, **keys.grid, **keys.space})
    check_placeholders(command, [parameter.name for parameter in parameters])
    if "time_limit" in placeholders(command) and None in limits:
        raise InputError("command: uses {time_limit}, but the spec sets none")
    arguments = (folder / word for word in command if len(word) < 250 and ".." not in Path(word).parts)
    beside = [path for path in arguments if path.is_relative_to(folder) and path.is_file()]
    bundle = Bundle.of(folder, beside + listed_files(folder, keys.files))
    version = program_version(command, bundle, must_be_here=local)
    return ExternalSolver(
        problem, keys.name, command, keys.format, keys.returns, keys.first_job, keys.grace, parameters, bundle, version
    )


def _program_parameter(name: str, keys: SolverBlock) -> Parameter:
    """A program declares nothing, so the spec's values say what kind each parameter is."""
    dimension = keys.space.get(name, Dimension())
    if dimension.size:
        return Parameter(name, "size", keys.params.get(name, f"{sum(dimension.size) / 2}n"))
    bounds = dimension.real or dimension.integer
    listed = keys.grid.get(name) or dimension.choice or ([sum(bounds) / 2] if bounds else [dimension.subset])
    parameter = parameter_like(name, keys.params.get(name, round(listed[0]) if dimension.integer else listed[0]))
    # Every number is a real one, so that adding 1.5 to a grid of [1, 2] leaves the stored runs valid.
    return Parameter(name, "real", parameter.default) if parameter.kind == "integer" else parameter
