"""Joins a problem's kernels, the focused search and the population into one solver."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from schedlab_instances.model.parameters import Parameter, Params
from schedlab_instances.model.schedule import Ints
from schedlab_solvers.sequencing.evolution import LARGEST_POPULATION, Evolution
from schedlab_solvers.sequencing.iterated_search import Search
from schedlab_solvers.sequencing.line import Line
from schedlab_solvers.sequencing.worklist import new_worklist
from schedlab_solvers.shared.incumbent import Incumbent, new_incumbent
from schedlab_solvers.shared.rng import Stream, new_stream
from schedlab_solvers.solver import Request

LineT = TypeVar("LineT", bound=Line)

_ROUND_EFFORT = 4_000_000  # in kicks × jobs; without a time limit, this keeps a large instance from taking hours
_EASINGS = (2, 1, 0.5, 0.25)

_PARAMETERS = (
    Parameter("population", "integer", 10, "members of the first round", 2, LARGEST_POPULATION),
    Parameter("rounds", "integer", 2, "rounds to run when there is no time limit", 1),
    Parameter("kicks", "size", "2n", "perturbations spent on each new sequence", 1),
    Parameter("successors", "integer", 16, "cheapest successors tried for each job", 0, 200),
    Parameter("margin", "real", 0.2, "setup that a partial exchange may add, in mean setups", 0, 10),
    Parameter("single_margin", "real", 0.5, "setup that moving one job may add, in mean setups", 0, 100),
    Parameter("reach", "size", 60, "positions that one job may move", 1),
    Parameter("kick_length", "size", 6, "the longest block that a perturbation moves", 1),
    Parameter("kick_gap", "size", 40, "the most jobs between the two blocks of a perturbation", 0),
    Parameter("temperature", "real", 0.2, "worsening accepted, as a share of the typical one", 0, 10),
)


def memetic_parameters(**defaults: Any) -> tuple[Parameter, ...]:
    return tuple(replace(p, default=defaults.get(p.name, p.default)) for p in _PARAMETERS)


class Easing(NamedTuple):
    apply: Callable[[float], None]  # makes the line's problem this much easier than the real one
    pays_below: float  # the best cost under which eased rounds are worth their time


_NO_EASING = Easing(lambda _: None, 0)


@dataclass(frozen=True)
class Memetic(Generic[LineT]):
    line: LineT
    construct: Callable[[LineT, Stream, Ints], Ints]  # reorders the jobs that it is given
    improve: Callable[[LineT, Search, Ints, int, Incumbent], int]  # `iterated_search.improve`, compiled for the line
    request: Request[Any]
    best: Incumbent
    easing: Easing = _NO_EASING

    def run(self) -> int:
        """Returns the number of sequences improved."""
        return sum(1 for _ in self.generations())

    def generations(self) -> Iterator[None]:
        """Yields after each improved sequence, until the cost is zero or the time or the rounds are used up."""
        params, line, n = self.request.params, self.line, len(self.line.job) - 2
        stream = new_stream(self.request.seed, self.request.stream)
        search = _new_search(line, params, stream)
        eased_best = new_incumbent(n, self.best.clock)  # keeps costs of the eased problem out of the result

        def improve(sequence: Ints, easing: float) -> float:
            self.easing.apply(easing)
            return self.improve(line, search, sequence, params["kicks"], eased_best if easing else self.best)

        evolution = Evolution(
            lambda: self.construct(line, stream, np.arange(n)),
            improve,
            stream,
            lambda: _EASINGS if self.best.cost < self.easing.pays_below else (),
        )
        rounds = params["rounds"] if self.request.time_limit is None else None
        most = None if rounds is None else 1 + rounds * _ROUND_EFFORT // (n * (params["kicks"] + n // 4))
        for _ in islice(evolution.generations(params["population"], rounds), most and min(most, 2**62)):
            yield
            if self.best.cost == 0 or not self.best.clock.remaining:
                return


def _new_search(line: Line, params: Params, stream: Stream) -> Search:
    n = len(line.job) - 2
    mean_setup = line.setup.mean()
    return Search(
        _cheapest_successors(line.setup, min(params["successors"], n) if mean_setup else 0),
        new_worklist(n + 1),
        np.arange(n),
        stream,
        round(params["margin"] * mean_setup),
        round(params["single_margin"] * mean_setup),
        params["reach"],
        params["kick_length"],
        params["kick_gap"],
        params["temperature"],
    )


def _cheapest_successors(setup: Ints, count: int) -> Ints:
    size = len(setup)
    successors = np.empty((size, count), np.int64)
    for job in range(size if count else 0):
        # Ties go to the next jobs in turn, so that equal setups do not give every job the same list.
        keys = setup[job] * size + (np.arange(size) - job) % size
        keys[job] = 2**62
        successors[job] = (np.sort(np.partition(keys, count - 1)[:count]) + job) % size
    return successors
