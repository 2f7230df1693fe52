"""What is known of a shared proof, and what its workers should do next.

The invariant is that every better schedule lies in a waiting branch or in one that is out with a task. A task's
branches leave the ledger only when its report comes, so a lost task loses nothing.
"""

import heapq
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.shared.incumbent import offer
from schedlab_solvers.shared.proving import first_turn
from schedlab_solvers.shared_proof.prover import Branch, Prover, Root
from schedlab_solvers.shared_proof.tasks import Kind, Report, Task
from schedlab_solvers.solver import Outcome

SLICE_SECONDS = 1.0  # long beside a message, and short enough to spread a new incumbent soon
_SEARCH_GROWTH = 0.2  # a search lasts this share of all earlier ones, as long searches find what short ones do not
_MOST_BRANCHES = 8  # of a task
_MEMORY_SHARE = 0.25  # of the cap, for the metrics of waiting branches; further ones learn theirs anew


class Progress(NamedTuple):
    """All that a proof needs to go on."""

    sequence: Ints
    cost: float
    bound: float
    root: Root | None
    branches: Sequence[Branch]
    width: int  # of the next pass; 0 if there is none
    tallies: dict[str, float]  # the seconds of each kind of task, and the counters


class Ledger:
    def __init__(self, prover: Prover, memory: float, progress: Progress | None = None) -> None:
        """`memory` is in bytes."""
        self._prover, self.best, self._tickets = prover, prover.best, count()
        self._most_metrics = _MEMORY_SHARE * memory / (8 * len(prover.best.sequence) ** 2)
        start = progress or Progress(self.best.sequence, self.best.cost, math.inf, None, (), prover.first_width, {})
        offer(self.best, start.sequence.copy(), start.cost)
        self.root, self._bound, self._width = start.root, start.bound, start.width
        self._tallies = Counter(start.tallies)
        self._waiting: list[tuple[float, int, Branch]] = []
        self._out: list[Task] = []
        self._can_prepare = self._can_branch = True
        self._add(start.branches)

    @property
    def bound(self) -> float:
        if self.root is None:
            return self._bound
        out = (branch.bound for task in self._out for branch in task.branches)
        return min(self._bound, max(-self._waiting[0][0] if self._waiting else -math.inf, *out, -math.inf))

    @property
    def is_closed(self) -> bool:
        return self.bound <= self._prover.tolerance - self.best.cost

    @property
    def is_proving(self) -> bool:
        """Whether a task is out that could improve the bound."""
        return any(task.kind != "search" for task in self._out)

    @property
    def has_given_up(self) -> bool:
        return not self.is_proving and not self._available()

    def progress(self) -> Progress:
        branches = [entry[2] for entry in self._waiting] + [branch for task in self._out for branch in task.branches]
        known = self.best.sequence.copy(), self.best.cost, self._bound
        return Progress(*known, self.root, branches, self._width, dict(self._tallies))

    def outcome(self) -> Outcome:
        counters = {name: float(self._tallies[name]) for name in ("branches", "labels", "widest_pass")}
        return self._prover.outcome(self.bound if self.bound < math.inf else None, counters)

    def tasks(self, workers: int) -> list[Task]:
        """For those of the workers that have none."""
        known = len(self._out)
        while len(self._out) < workers:
            self._out.append(self._task(self._next_kind(), workers))
        return self._out[known:]

    def accept(self, task: Task, report: Report) -> None:
        self._out.remove(task)
        offer(self.best, report.sequence.copy(), report.cost)
        self._bound = min(self._bound, report.bound)
        self._add(report.branches)
        self._can_branch &= not report.is_stuck
        self._tallies.update({task.kind: report.seconds, "branches": report.explored, "labels": report.labels})
        if task.kind == "root":
            self.root, self._can_prepare = report.root, False
        if task.kind == "pass":
            self._width, self._tallies["widest_pass"] = report.next_width, task.width

    def give_up_passes(self, task: Task) -> None:
        """For a pass that its worker does not survive. The tree can do without."""
        self._out.remove(task)
        self._width = 0

    def _available(self) -> list[Kind]:
        out = {task.kind for task in self._out}
        if self.root is None:
            return ["root"] if self._can_prepare and "root" not in out else []
        kinds: list[Kind] = ["tree"] if self._waiting and self._can_branch else []
        return [*kinds, "pass"] if self._width and "pass" not in out else kinds

    def _next_kind(self) -> Kind:
        """The one that is furthest behind its share. A worker with nothing else to do searches."""
        kinds = self._available()
        if self.root is None or not kinds:
            return kinds[0] if kinds else "search"
        pass_share = self._prover.pass_share(tree_leads=self.bound < self._bound)
        shares = {"tree": 1, "pass": pass_share, "search": self._prover.search_share}
        if shares["search"] and not any(task.kind == "search" for task in self._out):
            kinds.append("search")
        return min(kinds, key=lambda kind: self._tallies[kind] / shares[kind])

    def _task(self, kind: Kind, workers: int) -> Task:
        self._tallies["tasks"] += 1
        task = Task(kind, int(self._tallies["tasks"]), self.best.sequence.copy(), self.best.cost, SLICE_SECONDS)
        if kind == "tree":
            size = min(_MOST_BRANCHES, 1 + len(self._waiting) // (2 * workers))
            is_short = len(self._waiting) < workers  # then others wait for the children
            branches = [heapq.heappop(self._waiting)[2] for _ in range(size)]
            return replace(task, branches=branches, seconds=0.0 if is_short else SLICE_SECONDS)
        first = first_turn(len(task.sequence), self.best.clock.remaining)
        later = _SEARCH_GROWTH * self._tallies["search"] / workers if kind == "search" else 0
        return replace(task, width=self._width, seconds=max(first, later, 1e-3))

    def _add(self, branches: Iterable[Branch]) -> None:
        for branch in branches:
            kept = branch if len(self._waiting) < self._most_metrics else replace(branch, metric=None)
            heapq.heappush(self._waiting, (-branch.bound, -next(self._tickets), kept))
