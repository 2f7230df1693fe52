"""The search of `sequencing`, set up for due windows."""

from collections.abc import Iterator
from dataclasses import replace

from schedlab_instances.problems.due_windows.instance import DueWindowsInstance
from schedlab_solvers.due_windows.auto.problem import DueWindows
from schedlab_solvers.sequencing.line import seems_without_setups
from schedlab_solvers.sequencing.parameters import search_parameters
from schedlab_solvers.sequencing.strategy import Strategy
from schedlab_solvers.shared.incumbent import Incumbent
from schedlab_solvers.solver import Request

# Jobs stay near their windows, so kicks are short; and a move often pays for much setup with a better timing.
PARAMETERS = search_parameters(
    population=6, kicks=10, successors=12, margin=0.3, single_margin=3, kick_length=3, kick_gap=12, temperature=0.1
)
# On a long sequence, the few jobs with small weights must be sent far away, and changing which takes a long climb.
_LONGER_REACH, _HOTTER = 4, 4
_LONGER_WINDOWS = 2  # without setups


def generations(request: Request[DueWindowsInstance], best: Incumbent) -> Iterator[None]:
    """Improves `best`, and yields after each step."""
    params = dict(request.params)
    if seems_without_setups(request.instance.setup):
        params["window"] *= _LONGER_WINDOWS
    if request.instance.n > params["window"]:
        params["reach"] *= _LONGER_REACH
        params["temperature"] *= _HOTTER
    return Strategy(DueWindows(request.instance), replace(request, params=params), best).steps()
