"""What an exact method supplies so that its work can be shared. Bounds are of a maximum: costs are negated."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from schedlab_solvers.shared.incumbent import Incumbent
from schedlab_solvers.solver import Outcome
from schedlab_solvers.time_network.best_first import BestFirst
from schedlab_solvers.time_network.network import Network

Branch = Any  # the problem's dataclass of arrays, with `bound`, `windows` and `metric`
Subproblem = Any  # a branch at work, with `network`, `branch` and `closed`


@dataclass(frozen=True, eq=False)
class Root:
    """What is left of the whole problem once its multipliers are good. Every branch is rebuilt from this."""

    network: Network
    branch: Branch


class Pass(NamedTuple):
    labels: int
    next_width: int  # 0 if no wider pass fits in memory


class Prover(ABC):
    """Made anew for each task, from its request."""

    branch_type: ClassVar[type]
    subproblem_type: ClassVar[type]
    first_width: ClassVar[int]  # of the passes that run beside the tree
    proof: Any  # the problem's own, with `context`, `counters` and `one_pass`
    best: Incumbent
    step: int  # of the grid, in which the root and the branches count time; 0 if there is none
    search_share: float  # of the tree's time
    tolerance = 0.0  # a branch that can gain no more than this is closed

    @abstractmethod
    def search(self, seconds: float, number: int) -> None:
        """Look for a better schedule. Each `number` has its own random stream."""

    @abstractmethod
    def prepare(self) -> tuple[float, Subproblem | None]:
        """The root's bound, and the root, unless it did not fit in the memory or the time."""

    def subproblem(self, root: Root) -> Subproblem:
        return self.subproblem_type(self.proof.context, root.network, root.branch)

    @abstractmethod
    def shrink(self, root: Subproblem) -> None:
        """Drop the arcs that the incumbent rules out."""

    @abstractmethod
    def split(self, root: Subproblem) -> Sequence[Branch] | None: ...

    @abstractmethod
    def tree(self, root: Subproblem) -> BestFirst[Branch]: ...

    def label_pass(self, root: Subproblem, width: int) -> Pass:
        next_width = exhaust(self.proof.one_pass(root, width), self.best)
        return Pass(int(self.proof.counters["labels"]), next_width or 0)

    @abstractmethod
    def pass_share(self, tree_leads: bool) -> float:
        """Of the tree's time."""

    @abstractmethod
    def outcome(self, bound: float | None, counters: Mapping[str, float]) -> Outcome: ...


def exhaust(steps: Iterator[int], best: Incumbent) -> Any:
    """What the generator returns, or None if the clock runs out first."""
    while best.clock.remaining:
        try:
            next(steps)
        except StopIteration as end:
            return end.value
    return None
