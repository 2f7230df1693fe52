"""One run of a user's function: in its folder, with its seed, and with compilation kept off its clock."""

import sys
from collections.abc import Callable, Generator, Sequence
from contextlib import chdir
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Any

from schedlab.plugins.answer import Check, judged
from schedlab.plugins.functions.compiling import compile_seconds
from schedlab.plugins.functions.generators import collect
from schedlab.plugins.functions.returning import answer_of, last_answer
from schedlab.plugins.functions.seeding import seed_global_generators
from schedlab.plugins.opaque import OpaqueInstance
from schedlab.plugins.outcome import StartAgain, UserOutcome, with_warnings
from schedlab.plugins.stopwatch import Elapsed, Stopwatch, overran
from schedlab.plugins.workplace import OpenWorkplace
from schedlab_solvers.solver import Request

# Shares of the time limit. Starting again wastes a whole run, so it is kept for a compilation that took much of one.
_HARMLESS_SHARE, _RESTART_SHARE = 0.02, 0.1
_COMPILED = "numba compiled on the run's clock; define its functions at the top of a module, and set warm_up = true"
_CALLERS_FOLDER = "the function ran in the caller's folder, as it missed a file in the spec's; mend its paths"


class Caller:
    def __init__(
        self,
        function: Callable[..., Any],
        given: Sequence[str],
        modules: dict[str, ModuleType],
        place: OpenWorkplace,
        check: Check | None,
        may_start_again: bool,
    ) -> None:
        self._function, self._given, self._modules, self._place, self._check = function, given, modules, place, check
        self._may_start_again, self._calls, self._started_again_at = may_start_again, 0, -1
        self._callers_folder: Path | None = None  # set once the function has missed a file in its own
        self._may_move = not place.is_chosen

    def solve(self, request: Request[Any]) -> UserOutcome:
        # Another block may have imported the same module anew, and a process pool pickles functions by their name.
        sys.modules.update(self._modules)
        seed_global_generators(request.seed)
        self._calls += 1
        try:
            with self._place.visit() as visit, chdir(self._callers_folder or visit.folder):
                outcome = self._timed(request)
        except FileNotFoundError:
            self._try_the_other_folder()
            raise
        self._may_move = False
        return with_warnings(outcome, visit.warnings + ([_CALLERS_FOLDER] if self._callers_folder else []))

    def _timed(self, request: Request[Any]) -> UserOutcome:
        instance, limit, has_checker = request.instance, request.time_limit, self._check is not None
        first = instance.handed_over() if isinstance(instance, OpaqueInstance) else instance
        keywords = {name: getattr(request, name) for name in self._given} | dict(request.params)
        modules, compiled_before, stopwatch = len(sys.modules), compile_seconds(), Stopwatch()

        def search_seconds() -> float:
            return max(0.0, stopwatch.seconds - (compile_seconds() - compiled_before))

        returned = self._function(first, **keywords)
        is_told = "time_limit" in self._given
        yielded = collect(returned, search_seconds, limit, is_told) if isinstance(returned, Generator) else None
        whole, compiled = stopwatch.read(), compile_seconds() - compiled_before
        # A function that watches the clock itself has lost the time of its compilation.
        lost_share = compiled / limit if limit and (yielded is None or is_told) else 0.0
        was_slowed_by_imports = self._calls == 1 and len(sys.modules) > modules and overran(whole.seconds, limit)
        if lost_share > _RESTART_SHARE or was_slowed_by_imports:
            self._start_again()
        if yielded is None:
            answer = answer_of(instance, returned, has_checker)
        else:
            answer = last_answer(instance, yielded, has_checker)
        elapsed = Elapsed(*(max(0.0, seconds - compiled) for seconds in whole))
        if lost_share > _HARMLESS_SHARE:
            answer, elapsed = replace(answer, warnings=[*answer.warnings, _COMPILED]), whole
        return judged(instance, answer, elapsed, self._check)

    def _start_again(self) -> None:
        """Unless that did not help: some functions compile anew in every call."""
        if self._started_again_at == self._calls - 1:
            self._may_start_again = False
        if self._may_start_again:
            self._started_again_at = self._calls
            raise StartAgain

    def _try_the_other_folder(self) -> None:
        """A function whose paths start from the caller's folder works there still, with a warning."""
        if self._may_move and self._callers_folder:
            self._callers_folder, self._may_move = None, False  # that did not help
        elif self._may_move and not Path.cwd().samefile(self._place.folder):
            self._callers_folder = Path.cwd()
            raise StartAgain
