"""A user's checker that is a program."""

import tempfile
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from schedlab.plugins.answer import Answer, Check
from schedlab.plugins.opaque import OpaqueInstance
from schedlab.plugins.programs.command import Words, find_program
from schedlab.plugins.programs.numbers import last_number
from schedlab.plugins.programs.process import Stops, run_program
from schedlab.plugins.programs.provenance import Build
from schedlab_solvers.solver import SolverError

PLACEHOLDERS = ("instance", "output", "objective")


@dataclass(frozen=True)
class CheckerProgram:
    """It exits with 0 for a valid solution. It prints the objective, unless it is given the stated one to confirm."""

    build: Build

    @property
    def version(self) -> str:
        return self.build.version

    @property
    def confirms(self) -> bool:
        return "objective" in self.build.command.placeholders

    def load(self) -> Check:
        return partial(self._check, self.build.bundle.home())

    def _check(self, home: Path, instance: OpaqueInstance, answer: Answer) -> float:
        if self.confirms and answer.objective is None:
            raise SolverError("the checker takes {objective}, but the solver stated none")
        with tempfile.TemporaryDirectory(prefix="schedlab-") as scratch:
            solution = Path(scratch, "output.txt")
            solution.write_text(_as_text(answer.solution), encoding="utf-8")
            handed_over = Words([str(instance.handed_over()), *instance.arguments])
            values = {"instance": handed_over, "output": solution, "objective": answer.objective}
            program, *rest = self.build.located_command(home, home).arguments(values, {})
            output = run_program([find_program(program, home) or program, *rest], home, Stops())
        output.require_status([0], "the solution is refused: the checker")
        if self.confirms and answer.objective is not None:
            return answer.objective
        try:
            objective, doubts = last_number([line for line in output.stdout.splitlines() if line.strip()] or [""])
            if doubts:
                raise ValueError("its last lines hold several numbers; print the objective alone on the last")
        except ValueError as error:
            raise output.failure(f"the checker gave no usable objective: {error}") from None
        return objective


def _as_text(solution: Any) -> str:
    """A function's list becomes a line of words, and a list of lists a line each."""
    if isinstance(solution, str):
        return solution
    if not isinstance(solution, list | tuple | range | np.ndarray):
        return f"{solution}\n"
    if len(solution) and isinstance(solution[0], list | tuple | range | np.ndarray):
        return "".join(map(_as_text, solution))
    return " ".join(map(str, solution)) + "\n"
