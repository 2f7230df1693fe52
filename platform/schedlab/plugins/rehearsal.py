"""The call outside the clock that a spec asks for with `warm_up = true`."""

from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from typing import Any

from schedlab.plugins.outcome import StartAgain
from schedlab_solvers.solver import Request

_LONGEST_LIMIT = 1.0  # seconds; enough to reach the search's main loop


class Rehearsal:
    def __init__(self, solve: Callable[[Request[Any]], object], is_wanted: bool) -> None:
        self._solve, self._is_due = solve, is_wanted

    def hold(self, request: Request[Any]) -> None:
        """Before a worker's first run, make that run with a short limit and forget it."""
        if self._is_due:
            self._is_due = False
            limit = request.time_limit and min(request.time_limit, _LONGEST_LIMIT)
            with suppress(Exception, SystemExit):  # the real run will tell
                self._solve(replace(request, params=deepcopy(request.params), time_limit=limit))
            raise StartAgain
