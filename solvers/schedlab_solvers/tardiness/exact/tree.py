"""Branch and bound below the root, on the time at which a job ends.

Labels go forwards, so they learn late that the last jobs cost more than the relaxation thought. A cut can settle
those jobs first. The invariant is that every schedule of a subproblem lies in one of its two parts.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from schedlab_solvers.tardiness.exact.branch import Branch
from schedlab_solvers.tardiness.exact.multipliers import Pace
from schedlab_solvers.tardiness.exact.subproblem import Subproblem
from schedlab_solvers.time_network.arc_fixing import restrict
from schedlab_solvers.time_network.best_first import BestFirst, Exploration
from schedlab_solvers.time_network.network import Windows, windows_of

# A branch starts from its parent's multipliers, so an early end serves it.
_PACE = Pace(step=0.3, stall=0.1, foresight=5)
_BRANCH_WIDTH = 2000  # such a pass takes about as long as the branch's multipliers
_EFFORT_PER_COPIED_ARC = 2
_MEMORY_SHARE = 0.1  # for the open branches
_BYTES_PER_BRANCH = 500  # Python's objects, beside the metric and three arrays by job


class Cut(NamedTuple):
    """In one part the job ends by this time, and in the other later."""

    job: int
    time: int


def new_tree(root: Subproblem) -> BestFirst[Branch]:
    size = len(root.branch.multipliers)
    most_open = _MEMORY_SHARE * root.context.memory / (_BYTES_PER_BRANCH + 8 * size * (size + 3))
    return BestFirst(root.branch, partial(_explore, root), most_open)


def _explore(root: Subproblem, branch: Branch) -> Exploration[Branch]:
    context = root.context
    if context.is_closed(branch):
        return []
    subproblem = Subproblem(context, restrict(root.network, branch.windows, context.best.clock), branch)
    yield _EFFORT_PER_COPIED_ARC * len(root.network.heads)
    yield from subproblem.tighten(_PACE)
    yield from subproblem.label_pass(_BRANCH_WIDTH)
    return split(subproblem)


def split(subproblem: Subproblem) -> list[Branch] | None:
    """A closed subproblem has no parts. None means that no job has two nodes left, or that the clock ran out."""
    if subproblem.closed:
        return []
    windows = windows_of(subproblem.network, len(subproblem.branch.multipliers))
    if not subproblem.recent_paths or not (windows.first < windows.last).any():
        return None
    return parts(subproblem.branch, windows, _least_settled(subproblem, windows))


def parts(branch: Branch, windows: Windows, cut: Cut) -> list[Branch]:
    early = replace(branch, windows=Windows(windows.first, windows.last.copy()))
    early.windows.last[cut.job] = cut.time
    late = replace(branch, windows=Windows(windows.first.copy(), windows.last))
    late.windows.first[cut.job] = cut.time + 1
    return [early, late]


def _least_settled(subproblem: Subproblem, windows: Windows) -> Cut:
    """The job whose cost differs most between the recent relaxed paths, at the time of its mean cost."""
    grid, seen, size = subproblem.context.grid, np.concatenate(subproblem.recent_paths), len(windows.first)
    visits = np.maximum(1, np.bincount(seen["job"], minlength=size))
    mean_cost = np.bincount(seen["job"], -seen["revenue"], size) / visits
    spread = np.bincount(seen["job"], abs(-seen["revenue"] - mean_cost[seen["job"]]), size) / visits
    can_split = windows.first < windows.last
    if (spread * can_split).any():
        job = int((spread * can_split).argmax())
        time = (grid.jobs["due"][job] + mean_cost[job] / grid.jobs["weight"][job]) / grid.step + grid.drift
    else:
        job = int((windows.last - windows.first).argmax())
        time = (windows.first[job] + windows.last[job]) / 2
    return Cut(job, int(np.clip(time, windows.first[job], windows.last[job] - 1)))
