"""The search of `sequencing`, set up for weighted tardiness."""

from collections.abc import Iterator
from dataclasses import replace

from schedlab_instances.problems.tardiness.instance import TardinessInstance
from schedlab_solvers.sequencing.evolution import LARGEST_POPULATION
from schedlab_solvers.sequencing.parameters import search_parameters
from schedlab_solvers.sequencing.strategy import Strategy
from schedlab_solvers.shared.incumbent import Incumbent
from schedlab_solvers.solver import Request
from schedlab_solvers.tardiness.auto.problem import Tardiness

PARAMETERS = search_parameters(reach="1n")
# Without setups a descent undoes nearly every kick, so crossovers are the better use of the time. They stay so on
# longer sequences, as windows have no setups to keep in the cache and only stand in the way of long moves.
_MORE_MEMBERS, _FEWER_KICKS, _LONGER_WINDOWS = 4, 40, 4
# A window gets few kicks, so each must be quick to repair; and the long moves must still get through.
_SHORTER_KICKS, _CLOSER_KICKS, _WIDER_MARGIN = 2, 3, 2
_SAMPLED_ROWS = 500  # tell whether there are setups; a wrong guess costs only speed


def generations(request: Request[TardinessInstance], best: Incumbent) -> Iterator[None]:
    """Improves `best`, and yields after each step."""
    instance, params = request.instance, dict(request.params)
    is_long = instance.n > params["window"]
    if not instance.setup[:_SAMPLED_ROWS].any():
        params["kicks"] = 1 + params["kicks"] // _FEWER_KICKS
        params["window"] *= _LONGER_WINDOWS
        if not is_long:
            params["population"] = min(_MORE_MEMBERS * params["population"], LARGEST_POPULATION)
    elif is_long:
        params["kick_length"] = max(1, params["kick_length"] // _SHORTER_KICKS)
        params["kick_gap"] //= _CLOSER_KICKS
        params["single_margin"] *= _WIDER_MARGIN
    return Strategy(Tardiness(instance), replace(request, params=params), best).steps()
