"""A worker's runs, one after another: loading their solvers, trying again, and holding each to the limits."""

import time
from contextlib import suppress
from typing import Any

import psutil

from schedlab.plugins.functions.compiling import compile_seconds
from schedlab.plugins.functions.describing import describe
from schedlab.plugins.functions.python_solver import PythonSolver
from schedlab.plugins.guardian import guardian_pids
from schedlab.plugins.outcome import WARNING
from schedlab.plugins.source import SolverSource
from schedlab.plugins.stopwatch import OVERRUN
from schedlab.runs.execution import Attempt, Part, attempt, request_for
from schedlab.runs.memory import MemoryGauge
from schedlab.runs.prints import Prints
from schedlab.runs.rows import Finished
from schedlab.runs.run import Limits, Run
from schedlab_solvers.solver import Solver
from schedlab_solvers.versions import code_version


class Bench:
    """One thread calls `execute`, while another asks for a `fault`."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._solvers: dict[int, Solver[Any]] = {}
        self._prints: Prints | None = None
        self._memory = MemoryGauge() if limits.memory else None
        self._compiled_before = 0.0
        self.started_at: float | None = None  # None while the solver loads or compiles
        self.is_compiling = self.is_broken = False

    def execute(self, run: Run, part: Part | None) -> Finished:
        try:
            solver = self._loaded(run.source)
        except Exception as error:
            return Finished.now(run, Attempt(None, f"the solver cannot be loaded here: {describe(error)}"), "")
        for _ in range(self._limits.retries + 1):
            result = self._try(solver, run, part)
            if result.outcome or self.is_broken:
                break
        return Finished.now(run, result, code_version(solver))

    def fault(self, run: Run) -> str | None:
        """How the run in hand breaks a limit. It cannot be stopped then, but all that it has started is."""
        cause = self._broken_limit(run)
        if cause:
            self.is_broken = True
            for child in psutil.Process().children(recursive=True):
                with suppress(psutil.Error):
                    child.kill()
        return cause

    def _loaded(self, source: SolverSource) -> Solver[Any]:
        if id(source) not in self._solvers:
            if isinstance(source, PythonSolver) or getattr(source, "checker", None):
                self._prints = self._prints or Prints()
            self._solvers[id(source)] = source.load()
        return self._solvers[id(source)]

    def _try(self, solver: Solver[Any], run: Run, part: Part | None) -> Attempt:
        prints = self._prints if isinstance(run.source, PythonSolver) else None
        if prints:
            prints.forget()
        result = attempt(solver, request_for(run, part), self._on_compile, self._on_start)
        if result.outcome and self._limits.fails_overruns and WARNING + OVERRUN in result.outcome.counters:
            return result._replace(outcome=None, error=OVERRUN)
        if not result.outcome and prints and (tail := prints.tail()):
            return result._replace(error=f"{result.error}; its output ends:\n{tail}")
        return result

    def _broken_limit(self, run: Run) -> str | None:
        if (started_at := self.started_at) is None:
            return None
        patience, memory = self._limits.patience(run), self._limits.memory
        if patience and time.monotonic() - started_at - (compile_seconds() - self._compiled_before) > patience:
            return f"the run hung: it had not ended after {patience:g} s"
        helpers = [*guardian_pids(), *([self._prints.pid] if self._prints else [])]
        if memory and self._memory and self._memory.exceeds(memory * 2**30, helpers):
            return f"the run took more than its memory limit of {memory:g} GiB"
        return None

    def _on_compile(self) -> None:
        self.is_compiling = True

    def _on_start(self) -> None:
        if self._memory:
            self._memory.start()
        self._compiled_before = compile_seconds()
        self.is_compiling, self.started_at = False, time.monotonic()
