"""What each problem supplies to the search in plain Python. The kernels' part is in `priced`."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from schedlab_instances.model.limits import MAX_JOBS
from schedlab_instances.model.parameters import Params
from schedlab_instances.model.schedule import Floats, Ints
from schedlab_solvers.sequencing.iterated_search import Members, new_members
from schedlab_solvers.sequencing.search import Search, new_search
from schedlab_solvers.shared.clock import Clock
from schedlab_solvers.shared.rng import Stream


class Found(NamedTuple):
    best: Ints
    last: Ints  # the latest that was accepted


class Window(NamedTuple):
    """Some consecutive jobs as a small problem of their own, in which they are numbered from 0."""

    line: Any
    improve: Callable[[Any, Search, Members, int, Clock], None]  # `iterated_search.improve`, compiled for this line
    reach: int = MAX_JOBS  # a limit of its own on the parameter, where far moves are dear and futile

    def new_search(self, params: Params, stream: Stream) -> Search:
        return new_search(self.line, {**params, "reach": min(params["reach"], self.reach)}, stream)

    def search(self, params: Params, stream: Stream, kicks: int, clock: Clock) -> Found:
        members, search = new_members([np.arange(len(self.line.job) - 2)]), self.new_search(params, stream)
        self.improve(self.line, search, members, kicks, clock)
        return Found(members.sequences[0], search.current[1:-1])


class SequencingProblem(ABC):
    n: int
    easing_pays_below = 0.0  # the best cost under which rounds on an eased problem are worth their time

    @abstractmethod
    def cost(self, sequence: Ints) -> float:
        """The exact objective. Several threads may call this and the other methods at once."""

    @abstractmethod
    def window(self, sequence: Ints, first: int, stop: int, heat: float = 0) -> Window:
        """The jobs `sequence[first:stop]`. Its costs may be estimates. `heat` falls from 1 to 0 in an annealing."""

    def whole(self) -> Window:
        """The problem itself, with exact costs."""
        return self.window(np.arange(self.n), 0, self.n)

    @abstractmethod
    def relaxed_sequence(self, clock: Clock) -> Ints:
        """A good sequence for the problem in which each job's setup is a constant."""

    @abstractmethod
    def random_sequence(self, line: Any, stream: Stream, clock: Clock) -> Ints:
        """A member for a population, from a randomised rule. `line` holds the jobs in file order."""

    def ease(self, line: Any, easing: float | Floats) -> None:  # noqa: B027 (most problems have no eased form)
        """Make the line's problem this much easier than the real one, for all jobs or for each."""
