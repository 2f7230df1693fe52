"""The four kinds of task, and a worker's side of them."""

import math
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple
from weakref import WeakKeyDictionary

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.shared.incumbent import offer
from schedlab_solvers.shared_proof.prover import Branch, Prover, Root, Subproblem
from schedlab_solvers.solver import Outcome

Kind = Literal["root", "search", "pass", "tree"]


@dataclass(frozen=True, eq=False)
class Task:
    kind: Kind
    number: int
    sequence: Ints  # the incumbent
    cost: float
    seconds: float  # of search, or after which no further branch is begun
    width: int = 0
    branches: Sequence[Branch] = ()


class Report(NamedTuple):
    """Its bounds hold for the schedules that beat its incumbent."""

    sequence: Ints
    cost: float
    seconds: float
    bound: float = math.inf  # of the whole problem
    root: Root | None = None
    branches: Sequence[Branch] = ()  # what is still open of the task's
    is_stuck: bool = False  # one of them cannot be split
    explored: int = 0
    labels: int = 0
    next_width: int = 0


class _Kept(NamedTuple):
    shrunk: Root
    cost: float  # of the incumbent that it was shrunk with, which the ledger has been told of


_kept: WeakKeyDictionary[Root, _Kept] = WeakKeyDictionary()  # a worker goes on shrinking its copy of a root


def perform(prover: Prover, task: Task, root: Root | None) -> Outcome:
    """The outcome carries the report as `learned`. Arrays are copied, as those from Ray are read-only."""
    best = prover.best
    offer(best, task.sequence.copy(), task.cost)
    report = Report(best.sequence, best.cost, 0.0)
    if task.kind in ("root", "search"):
        prover.search(task.seconds, task.number)
    if task.kind == "root":
        report = _prepare(prover, report)
    elif task.kind != "search":
        assert root
        report = _below(prover, task, root, report)
    return replace(prover.outcome(None, {}), learned=report._replace(cost=best.cost, seconds=best.clock.seconds))


def _prepare(prover: Prover, report: Report) -> Report:
    bound, root = prover.prepare()
    if root is None:
        return report._replace(bound=bound)
    branches = prover.split(root)
    return report._replace(
        bound=bound,
        root=Root(root.network, root.branch),
        branches=[root.branch] if branches is None else branches,
        is_stuck=branches is None,
    )


def _below(prover: Prover, task: Task, given: Root, report: Report) -> Report:
    kept, cost = _kept.pop(given, None) or _Kept(deepcopy(given), math.inf), prover.best.cost
    root = prover.subproblem(kept.shrunk)
    if cost < kept.cost:
        prover.shrink(root)
    if task.kind == "pass":
        labels, next_width = prover.label_pass(root, task.width)
        is_whole = prover.best.clock.remaining > 0
        report = report._replace(labels=labels, next_width=next_width if is_whole else task.width)
    elif not root.closed:
        report = _explore(prover, task, root, report)
    _kept[given] = _Kept(Root(root.network, root.branch), min(cost, kept.cost))
    return report._replace(bound=-math.inf if root.closed else root.branch.bound)


def _explore(prover: Prover, task: Task, root: Subproblem, report: Report) -> Report:
    tree, clock, has_paused = prover.tree(root), prover.best.clock, False
    for _ in tree.steps(lambda: deepcopy(task.branches)):
        is_due = tree.is_between_branches and tree.explored > 0 and clock.seconds > task.seconds
        if has_paused := is_due or not clock.remaining:
            break
    is_stuck = bool(tree.open_branches and clock.remaining and not has_paused)
    return report._replace(branches=tree.open_branches, is_stuck=is_stuck, explored=tree.explored)
