"""Splitting a subproblem, guided by the relaxed paths that its multipliers led to.

The invariant is that every schedule of the subproblem lies in one of its parts.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Floats
from schedlab_solvers.acceptance.exact.branch import Branch
from schedlab_solvers.acceptance.exact.subproblem import Subproblem
from schedlab_solvers.time_network.network import Windows, windows_of

_BEFORE_THE_START = -1  # to end by this time is to be rejected


class Cut(NamedTuple):
    """In one part the order ends by this time, if at all. In the other it is accepted, and ends later."""

    order: int
    time: int


def split(subproblem: Subproblem) -> list[Branch] | None:
    """Decide which orders are accepted; once all are decided, when the least settled one ends.

    A closed subproblem has no parts. None means that no order has two nodes left.
    """
    if subproblem.closed:
        return []
    windows, paths = windows_of(subproblem.network, len(subproblem.present)), _RecentPaths(subproblem)
    if subproblem.undecided.any():
        return _deviations(subproblem, windows, paths.share)
    cut = paths.time_cut(windows)
    return parts(subproblem.branch, windows, cut) if cut else None


def parts(branch: Branch, windows: Windows, cut: Cut) -> list[Branch]:
    early = replace(branch, windows=Windows(windows.first, windows.last.copy()), required=branch.required.copy())
    early.windows.last[cut.order] = cut.time
    late = replace(branch, windows=Windows(windows.first.copy(), windows.last), required=branch.required.copy())
    late.windows.first[cut.order] = max(cut.time + 1, windows.first[cut.order])
    late.required[cut.order] = True
    return [early, late]


def _deviations(subproblem: Subproblem, windows: Windows, share: Floats) -> list[Branch]:
    """For each undecided order, the part that first departs there from most paths; last, the part that never does.

    Deciding one order as the paths do hardly moves the bound, so work on the parts in between would be wasted. The
    most wanted orders come first: their parts close easily, and the harder ones then have more orders decided.
    """
    agreeing, children, multipliers = replace(subproblem.branch, windows=windows), [], subproblem.branch.multipliers
    undecided = np.flatnonzero(subproblem.undecided)
    for order in undecided[np.argsort(-multipliers[undecided], kind="stable")]:
        without, with_it = parts(agreeing, agreeing.windows, Cut(int(order), _BEFORE_THE_START))
        without.bound = min(without.bound, subproblem.bound_without(order))
        deviating, agreeing = (without, with_it) if share[order] > 0.5 else (with_it, without)
        children.append(deviating)
    return [*children, agreeing]


class _RecentPaths:
    """What the recent relaxed paths say about each order. Deciding on a long order changes the most."""

    def __init__(self, subproblem: Subproblem) -> None:
        self._seen = np.concatenate(subproblem.recent_paths)
        self._visits = np.bincount(self._seen["job"], minlength=len(subproblem.present))
        self.share = self._visits / len(subproblem.recent_paths)

    def time_cut(self, windows: Windows) -> Cut | None:
        can_split = windows.first < windows.last
        if not can_split.any():
            return None
        mean = self._mean_by_order(self._seen["time"])
        spread = np.sqrt(self._mean_by_order((self._seen["time"] - mean[self._seen["job"]]) ** 2))
        length = 1 + self._mean_by_order(self._seen["time"] - self._seen["start"])
        order = int(np.where(can_split, spread * self.share * length, -1).argmax())
        return Cut(order, int(np.clip(mean[order], windows.first[order], windows.last[order] - 1)))

    def _mean_by_order(self, values: Floats) -> Floats:
        return np.bincount(self._seen["job"], values, len(self._visits)) / np.maximum(self._visits, 1)
