"""A user's checker that is a Python function."""

import math
from collections.abc import Callable
from contextlib import chdir
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from schedlab.plugins.answer import Answer, Check
from schedlab.plugins.bundle import Bundle
from schedlab.plugins.functions.code import Code
from schedlab.plugins.functions.describing import describe
from schedlab.plugins.functions.returning import number_of
from schedlab.plugins.opaque import OpaqueInstance
from schedlab_solvers.solver import SolverError


@dataclass(frozen=True)
class CheckerFunction:
    """It takes the instance and the solution, and returns the objective or raises an exception."""

    code: Code
    files: Bundle  # in the spec's folder, where it runs

    @property
    def version(self) -> str:
        return self.code.version

    def load(self) -> Check:
        home = self.files.home()
        return partial(_check, self.code.load(home), home)


def _check(function: Callable[..., Any], home: Path, instance: OpaqueInstance, answer: Answer) -> float:
    handed_over = instance.handed_over()
    try:
        with chdir(home):
            returned = function(handed_over, answer.solution)
    except (Exception, SystemExit) as error:
        raise SolverError(f"the solution is refused: the checker raised {describe(error)}") from None
    if isinstance(returned, bool) or returned is None:
        raise SolverError(f"the checker returned {returned}; it must return the objective of a valid solution")
    if not math.isfinite(objective := number_of(returned, "what the checker returns")):
        raise SolverError(f"the solution is refused: the checker returned {objective}")
    return objective
