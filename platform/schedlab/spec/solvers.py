"""A spec's `[[solver]]` blocks, and the configurations that each stands for."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from schedlab.plugins.programs.command import Command
from schedlab.plugins.source import SolverSource
from schedlab.runs.run import Configuration
from schedlab.spec.kept_defaults import KeptDefaults
from schedlab.spec.keys.solver import SolverBlock
from schedlab.spec.keys.top_level import SpecFile
from schedlab.spec.sources import Sources
from schedlab.spec.space import Space
from schedlab_instances.model.errors import InputError, located, suggest
from schedlab_instances.model.parameters import Params, configure
from schedlab_solvers.registry import solver_names
from schedlab_solvers.solver import Solver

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
        configuration = Configuration.of(self.source, self.solver, params, time_limit)
        if not self.keys.switches:
            return configuration
        in_command = Command(tuple(self.keys.command or ())).placeholders
        return replace(configuration, omitted=frozenset(self.space.inactive(configuration.params) - in_command))

    def switch_words(self, params: Params) -> list[str]:
        """The arguments that `switches` makes of these parameters."""
        return Command((), self.keys.switches).switch_words(self.space.active(params))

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
                yield from self.space.sweep_sample(self.keys.sample, params)
            elif self.space.allows(params):
                yield params


def load_blocks(spec: SpecFile, problems: list[str], sources: Sources, defaults: KeptDefaults) -> list[Block]:
    blocks, rounds_to_range = [], defaults.origin.rule("rounding") == "to the range"
    for number, keys in enumerate(spec.solver, 1):
        with located(f"solver {number}"):
            _check_keys(keys)
            limits: Sequence[float | None] = keys.time_limit or [spec.time_limit]
            if None in limits and "time_limit" in Command(tuple(keys.command or ())).placeholders:
                raise InputError("command: uses {time_limit}, but the spec sets none")
            for problem in _problems_of(keys, problems):
                source = sources.of(keys, problem)
                solver = source.load()
                if not keys.command:  # a program has no defaults: its parameters are the spec's
                    solver = defaults.apply(solver, {*keys.params, *keys.grid})
                space = Space(keys.space, keys.forbidden, solver.parameters, keys.params, rounds_to_range)
                blocks.append(Block(number, keys, source, solver, space, limits))
    if unsolved := set(problems) - {block.solver.problem for block in blocks}:
        raise InputError(f"no [[solver]] block is for the {min(unsolved)} instances")
    programs: dict[tuple[str, str], Any] = {}
    for block in blocks:
        name, identity = block.solver.name, block.source.identity
        if programs.setdefault((block.solver.problem, name), identity) != identity:
            raise InputError(f"solver {block.number}: another block runs a different command or function as '{name}'")
    return blocks


def _check_keys(keys: SolverBlock) -> None:
    for one, other in (("params", "grid"), ("grid", "space")):
        for name in sorted(getattr(keys, one).keys() & getattr(keys, other).keys()):
            raise InputError(f"parameter '{name}' stands in both {one} and {other}")


def _problems_of(keys: SolverBlock, problems: list[str]) -> list[str]:
    if keys.problem is None:
        return [problem for problem in problems if keys.name in solver_names().get(problem, ())] or problems
    if keys.problem not in problems:
        raise InputError(f"no instance is of problem '{keys.problem}'; {suggest(keys.problem, problems)}")
    return [keys.problem]
