"""One branch of the exact search at work on its network."""

import math
from collections import deque
from collections.abc import Generator, Iterator

import numpy as np

from schedlab_instances.model.schedule import Floats
from schedlab_solvers.shared.records import Records
from schedlab_solvers.tardiness.exact.branch import Branch, Context
from schedlab_solvers.tardiness.exact.label_pass import LabelPass, guidance
from schedlab_solvers.tardiness.exact.multipliers import Evaluation, Pace, lower_the_bound
from schedlab_solvers.time_network.arc_fixing import fix_arcs
from schedlab_solvers.time_network.cycles import without_cycles
from schedlab_solvers.time_network.network import Network
from schedlab_solvers.time_network.paths import OUT_OF_TIME, best_path, new_paths, solve_backwards

_EFFORT_PER_FIXED_ARC = 3
_CYCLE_MEMORY = 0.2  # of the cap; a network that takes more is not strengthened
_FEWEST_RECENT_PATHS = 20  # or one for each job; branching takes its statistics from them


class Subproblem:
    def __init__(self, context: Context, network: Network, branch: Branch) -> None:
        self.context, self.branch = context, branch
        self.recent_paths: deque[Records] = deque(maxlen=max(_FEWEST_RECENT_PATHS, len(branch.multipliers)))
        self._adopt(network)

    @property
    def closed(self) -> bool:
        return self.context.is_closed(self.branch)

    def evaluate(self, multipliers: Floats) -> Evaluation | None:
        effort = solve_backwards(self.network, self._paths, multipliers, self.context.best.clock)
        if effort == OUT_OF_TIME:
            return None
        self.recent_paths.append(best_path(self.network, self._paths))
        visits = np.bincount(self.recent_paths[-1]["job"], minlength=len(multipliers))
        return Evaluation(float(self._paths.ahead["best"][0] + multipliers.sum()), visits, effort)

    def shrink(self) -> int:
        multipliers, arcs = self.branch.multipliers, len(self.network.heads)
        if not self.closed and self.evaluate(multipliers):
            needed = self.context.needed(multipliers) - multipliers.sum()
            self._adopt(fix_arcs(self.network, self._paths, multipliers, needed, self.context.best.clock))
        return _EFFORT_PER_FIXED_ARC * arcs

    def forbid_cycles(self) -> int:
        """Strengthen the network against the recent paths. Returns the effort, which is 0 if nothing changed."""
        if self.closed:
            return 0
        memory = _CYCLE_MEMORY * self.context.memory
        network, effort = without_cycles(self.network, self.recent_paths, memory, self.context.best.clock)
        if effort:
            self._adopt(network)
        return effort

    def tighten(self, pace: Pace) -> Iterator[int]:
        """Lower the bound, and again after each round of forbidding cycles."""
        gain, gap = math.inf, (yield from lower_the_bound(self.context, self.branch, self, pace))
        while pace.foresight * gain > gap and (effort := self.forbid_cycles()):
            yield effort
            before, gap = gap, (yield from lower_the_bound(self.context, self.branch, self, pace))
            gain = before - gap
            yield self.shrink()

    def label_pass(self, width: int) -> Generator[int, None, int]:
        """One pass, which may improve the incumbent and the bound. Yields its effort, and returns its labels."""
        yield self.shrink()
        context, multipliers = self.context, self.branch.multipliers
        if self.closed or not self.evaluate(multipliers):
            return 0
        # The pass keeps this network and a copy of its values, whatever happens here between its steps.
        guide = guidance(self.network, self._paths.ahead.copy(), multipliers)
        result = yield from LabelPass(context.grid, guide, width, context.needed(multipliers)).run(context.best)
        context.note_bound(self.branch, result.dropped, multipliers)
        return result.labels

    def _adopt(self, network: Network) -> None:
        self.network, self._paths = network, new_paths(network)
        if not np.bincount(network.nodes["job"][:-1], minlength=len(self.branch.multipliers)).all():
            self.branch.bound = -math.inf  # some job has no time left at which to end
