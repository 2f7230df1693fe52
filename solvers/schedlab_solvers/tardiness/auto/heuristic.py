"""The search of `sequencing`, set up for weighted tardiness."""

from collections.abc import Iterator
from dataclasses import replace

from schedlab_instances.problems.tardiness.instance import TardinessInstance
from schedlab_solvers.sequencing.line import seems_without_setups
from schedlab_solvers.sequencing.parameters import search_parameters
from schedlab_solvers.sequencing.strategy import Strategy
from schedlab_solvers.shared.incumbent import Incumbent
from schedlab_solvers.solver import Request
from schedlab_solvers.tardiness.auto.problem import Tardiness

# Few, short kicks with a wide margin did best on the odd-numbered instances of Cicirello, and in windows too.
PARAMETERS = search_parameters(
    population=6, kicks=5, successors=8, margin=0, kick_length=2, kick_gap=30, single_margin=3, reach="1n"
)
_LONGER_WINDOWS = 4  # without setups, short windows only stand in the way of long moves


def generations(request: Request[TardinessInstance], best: Incumbent) -> Iterator[None]:
    """Improves `best`, and yields after each step."""
    instance, params = request.instance, dict(request.params)
    if seems_without_setups(instance.setup):
        params["window"] *= _LONGER_WINDOWS
    return Strategy(Tardiness(instance), replace(request, params=params), best).steps()
