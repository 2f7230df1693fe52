"""How a run ended."""

from typing import Literal

from schedlab.plugins.outcome import UserOutcome
from schedlab_solvers.solver import Outcome

Status = Literal["optimal", "feasible", "unverified", "failed"]


def status_of(outcome: Outcome | None) -> Status:
    if outcome is None:
        return "failed"
    if isinstance(outcome, UserOutcome) and outcome.is_confirmed:
        return "feasible"
    return "unverified" if outcome.schedule is None else "optimal" if outcome.optimal else "feasible"
