"""What a run is, and what makes two runs the same."""

import hashlib
import json
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from schedlab.plugins.programs.external import ExternalSolver
from schedlab.plugins.source import SolverSource
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.model.parameters import Params, configure, resolve
from schedlab_solvers.solver import Solver

LONGEST_TIME_LIMIT = 10**8


@dataclass(frozen=True, eq=False)
class Subject:
    """An instance with what every row about it repeats."""

    named: NamedInstance
    content_hash: str
    features: str  # JSON

    @classmethod
    def of(cls, named: NamedInstance) -> "Subject":
        return cls(named, named.content_hash(), json.dumps(dict(named.features)))


@dataclass(frozen=True, eq=False)
class Setting:
    """A configuration, resolved for one instance size."""

    solver: str
    params: str  # JSON, with sizes as written
    resolved: Params
    time_limit: float | None
    hash: str


class Run(NamedTuple):
    subject: Subject
    source: SolverSource
    setting: Setting
    seed: int

    @property
    def id(self) -> str:
        return _hash(f"{self.subject.content_hash}/{self.setting.hash}/{self.seed}")


@dataclass(frozen=True, eq=False)
class Configuration:
    """A solver with a value for each of its parameters, and a budget."""

    source: SolverSource
    solver: Solver[Any]
    params: Params
    time_limit: float | None
    omitted: frozenset[str] = frozenset()  # inactive switches, which the program never sees
    _settings: dict[int, Setting] = field(default_factory=dict)

    @classmethod
    def of(
        cls, source: SolverSource, solver: Solver[Any], settings: Params, time_limit: float | None
    ) -> "Configuration":
        if time_limit is not None and not 0 < time_limit <= LONGEST_TIME_LIMIT:
            raise InputError(f"the time limit must be a positive number of seconds, not {time_limit}")
        with located(solver.name):
            params = configure(solver.parameters, settings)
        return cls(source, solver, params, None if time_limit is None else float(time_limit))

    @cached_property
    def params_json(self) -> str:
        return json.dumps(self._passed(self.params), sort_keys=True)

    @cached_property
    def source_hash(self) -> str | None:
        identity = self.source.identity
        return None if identity is None else _hash(json.dumps(identity, sort_keys=True))[:8]

    def setting(self, n: int) -> Setting:
        if n not in self._settings:
            resolved = self._passed(resolve(self.solver.parameters, self.params, n))
            # A parameter at its earlier value does not count, so runs from before it existed keep their identity.
            as_before = {p.name for p in self.solver.parameters if self.params[p.name] == p.earlier}
            counted = {name: value for name, value in resolved.items() if name not in as_before}
            identity = json.dumps([self.solver.name, self.source.identity, counted, self.time_limit], sort_keys=True)
            self._settings[n] = Setting(self.solver.name, self.params_json, resolved, self.time_limit, _hash(identity))
        return self._settings[n]

    def admit(self, subject: Subject) -> None:
        """Refuse an instance that is beyond the solver."""
        if not subject.named.instance.n:
            for name in (p.name for p in self.solver.parameters if p.kind == "size"):
                if isinstance(self.params[name], str):
                    raise InputError(f"{name} is a multiple of n, but {subject.named.name} has no feature n")
        if self.solver.admit:
            with located(f"{self.solver.name} cannot run {subject.named.name}"):
                self.solver.admit(subject.named.instance, self.setting(subject.named.instance.n).resolved)

    def run(self, subject: Subject, seed: int) -> Run:
        return Run(subject, self.source, self.setting(subject.named.instance.n), seed)

    def _passed(self, params: Params) -> Params:
        return {name: value for name, value in params.items() if name not in self.omitted}


@dataclass(frozen=True)
class Limits:
    """What protects a sweep from one bad run."""

    retries: int = 2
    timeout: float | None = None
    memory: float | None = None  # GiB
    fails_overruns: bool = False

    def patience(self, run: Run) -> float | None:
        """The seconds after which a run counts as hanging."""
        limit = run.setting.time_limit
        # A program gets its grace twice: before it is asked to stop, and afterwards.
        grace = run.source.grace if isinstance(run.source, ExternalSolver) else 0
        return self.timeout or (None if limit is None else 1.5 * limit + 10 + 2 * grace)


def _hash(text: str) -> str:
    return hashlib.blake2b(text.encode(), digest_size=12).hexdigest()
