"""What a run of a user's solver can say beyond a built-in solver's outcome."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TypeVar

from schedlab.plugins.stopwatch import Elapsed
from schedlab_solvers.solver import Outcome

WARNING = "warning: "  # a counter whose name begins so is a warning about its run
AnyOutcome = TypeVar("AnyOutcome", bound=Outcome)


@dataclass(frozen=True)
class UserOutcome(Outcome):
    elapsed: Elapsed | None = None  # of the search alone, without writing the instance and checking the answer
    stated_seconds: float | None = None  # the solver's own measure, which is stored in place of ours
    is_confirmed: bool = False  # by the user's checker
    version: str | None = None  # of the code that really ran


class StartAgain(Exception):
    """This try was no fair one and counts for nothing. Whoever raises it must see to it that the next one is."""


def with_warnings(outcome: AnyOutcome, texts: Iterable[str]) -> AnyOutcome:
    """Runs are grouped by the text of their warnings, so it should hold nothing that differs from run to run."""
    warnings = {WARNING + text: 1 for text in texts}
    return replace(outcome, counters={**outcome.counters, **warnings}) if warnings else outcome
