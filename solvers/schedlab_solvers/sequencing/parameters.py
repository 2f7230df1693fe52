"""The parameters of the search. Each problem changes some of their defaults."""

from dataclasses import replace
from typing import Any

from schedlab_instances.model.limits import MAX_JOBS
from schedlab_instances.model.parameters import Parameter
from schedlab_solvers.sequencing.evolution import LARGEST_POPULATION

_PARAMETERS = (
    Parameter("population", "integer", 10, "members of the first round", 2, LARGEST_POPULATION),
    Parameter("rounds", "integer", 2, "rounds to run when there is no time limit", 1),
    Parameter("kicks", "size", "2n", "perturbations of each member in a generation", 1),
    Parameter("successors", "integer", 16, "cheapest successors tried for each job", 0, 200),
    Parameter("margin", "real", 0.2, "setup that a partial exchange may add, in mean setups", 0, 10),
    Parameter("single_margin", "real", 0.5, "setup that a whole move may add, in mean setups", 0, 100),
    Parameter("reach", "size", 60, "positions that one job may move in the repair of a perturbation", 1),
    Parameter("kick_length", "size", 6, "the longest block that a perturbation moves", 1),
    Parameter("kick_gap", "size", 40, "the most jobs between the two blocks of a perturbation", 0),
    Parameter("temperature", "real", 0.2, "worsening accepted in a window, as a share of the typical one", 0, 10),
    Parameter(
        "window", "size", 100, "a longer sequence is searched in windows of about this length", 4, earlier=MAX_JOBS
    ),
)


def search_parameters(**defaults: Any) -> tuple[Parameter, ...]:
    return tuple(replace(p, default=defaults.get(p.name, p.default)) for p in _PARAMETERS)
