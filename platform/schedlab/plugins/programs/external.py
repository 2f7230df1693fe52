"""An external program as a solver, in a form that can be sent to a worker."""

from dataclasses import dataclass
from typing import Any

from schedlab.plugins.answer import Checker, with_checker
from schedlab.plugins.programs.provenance import Build
from schedlab.plugins.programs.reading import Reading
from schedlab.plugins.programs.runner import Conduct, Runner, written
from schedlab.plugins.workplace import Workplace
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.parameters import Parameter, Params
from schedlab_solvers.solver import Solver


@dataclass(frozen=True)
class ExternalSolver:
    problem: str
    name: str
    build: Build
    parameters: tuple[Parameter, ...]
    reading: Reading
    conduct: Conduct
    workplace: Workplace
    checker: Checker | None = None

    @property
    def identity(self) -> Any:
        """A key counts only where it is set, so that runs from before it existed keep their identity."""
        command, reading = self.build.command, self.reading
        returns = "objective" if reading.returns == "solution" else reading.returns
        optional = {
            "switches": list(command.switches.items()),
            "fields": reading.fields,
            "pattern": reading.patterns,
            "anytime": self.conduct.anytime,
            **self.workplace.identity,
        }
        given = {key: value for key, value in optional.items() if value}
        return [command.words, self.conduct.format, returns, reading.first_job, *([given] if given else [])]

    @property
    def grace(self) -> float:
        return self.conduct.grace

    def load(self) -> Solver[Any]:
        runner = Runner(self.build, self.reading, self.conduct, self.workplace, self.checker)
        summary, version = self.build.command.words[0], with_checker(self.build.version, self.checker)
        return Solver(
            self.problem, self.name, summary, runner.solve, self.parameters, admit=self._admit, version=version
        )

    def _admit(self, instance: Instance, _: Params) -> None:
        if self.conduct.format != "json":  # the other formats cannot hold every instance
            written(instance, self.conduct.format)
