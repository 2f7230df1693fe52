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

# Few, short kicks with a wide margin did best on the odd-numbered instances of Cicirello, and in windows too.
PARAMETERS = search_parameters(kicks="0.5n", kick_length=3, kick_gap=15, single_margin=1, reach="1n")
# Without setups a descent undoes nearly every kick, so crossovers are the better use of the time. They stay so on
# longer sequences, as windows have no setups to keep in the cache and only stand in the way of long moves.
_MORE_MEMBERS, _FEWER_KICKS, _LONGER_WINDOWS = 4, 10, 4
_SAMPLED_ROWS = 500  # tell whether there are setups; a wrong guess costs only speed


def generations(request: Request[TardinessInstance], best: Incumbent) -> Iterator[None]:
    """Improves `best`, and yields after each step."""
    instance, params = request.instance, dict(request.params)
    if not instance.setup[:_SAMPLED_ROWS].any():
        if instance.n <= params["window"]:
            params["population"] = min(_MORE_MEMBERS * params["population"], LARGEST_POPULATION)
        else:  # each repair now scans the whole sequence, and takes as long as a tenth of a child
            params["kicks"] //= _FEWER_KICKS
        params["kicks"] = 1 + params["kicks"] // _FEWER_KICKS
        params["window"] *= _LONGER_WINDOWS
    return Strategy(Tardiness(instance), replace(request, params=params), best).steps()
