"""Splitting a subproblem in two, guided by the relaxed paths that its multipliers led to.

The invariant is that every schedule of the subproblem lies in one of the two parts.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Floats
from schedlab_solvers.acceptance.exact.branch import Branch
from schedlab_solvers.acceptance.exact.subproblem import Subproblem
from schedlab_solvers.time_network.network import Windows, windows_of

_DOUBT = 0.1  # a choice is in doubt if the share of the paths that make it is this far from both 0 and 1
_MARGINAL = 0.03  # in mean revenues; an order with a higher multiplier is wanted, whatever a few paths say
_BEFORE_THE_START = -1  # to end by this time is to be rejected


class Cut(NamedTuple):
    """In one part the order ends by this time, if at all. In the other it is accepted, and ends later."""

    order: int
    time: int


def split(subproblem: Subproblem) -> list[Branch] | None:
    """Decide whether an order is accepted; once all are decided, when the least settled one ends.

    A closed subproblem has no parts. None means that no order has two nodes left.
    """
    if subproblem.closed:
        return []
    windows, paths = windows_of(subproblem.network, len(subproblem.present)), _RecentPaths(subproblem)
    cut = paths.acceptance_cut() or paths.time_cut(windows)
    return parts(subproblem.branch, windows, cut) if cut else None


def parts(branch: Branch, windows: Windows, cut: Cut) -> list[Branch]:
    early = replace(branch, windows=Windows(windows.first, windows.last.copy()), required=branch.required.copy())
    early.windows.last[cut.order] = cut.time
    late = replace(branch, windows=Windows(windows.first.copy(), windows.last), required=branch.required.copy())
    late.windows.first[cut.order] = max(cut.time + 1, windows.first[cut.order])
    late.required[cut.order] = True
    return [early, late]


class _RecentPaths:
    """What the recent relaxed paths say about each order. Deciding on a long order changes the most."""

    def __init__(self, subproblem: Subproblem) -> None:
        self._subproblem = subproblem
        self._seen = np.concatenate(subproblem.recent_paths)
        self._visits = np.bincount(self._seen["job"], minlength=len(subproblem.present))
        self._share = self._visits / len(subproblem.recent_paths)
        self._length = 1 + self._mean_by_order(self._seen["time"] - self._seen["start"])

    def acceptance_cut(self) -> Cut | None:
        undecided, multipliers = self._subproblem.undecided, self._subproblem.branch.multipliers
        if not undecided.any():
            return None
        is_marginal = undecided & (multipliers < _MARGINAL * self._subproblem.context.mean_revenue)
        doubt = np.minimum(self._share, 1 - self._share) * is_marginal
        if doubt.max() > _DOUBT:
            return Cut(int((doubt * self._length).argmax()), _BEFORE_THE_START)
        return Cut(int(np.where(undecided, multipliers, np.inf).argmin()), _BEFORE_THE_START)

    def time_cut(self, windows: Windows) -> Cut | None:
        can_split = windows.first < windows.last
        if not can_split.any():
            return None
        mean = self._mean_by_order(self._seen["time"])
        spread = np.sqrt(self._mean_by_order((self._seen["time"] - mean[self._seen["job"]]) ** 2))
        order = int(np.where(can_split, spread * self._share * self._length, -1).argmax())
        return Cut(order, int(np.clip(mean[order], windows.first[order], windows.last[order] - 1)))

    def _mean_by_order(self, values: Floats) -> Floats:
        return np.bincount(self._seen["job"], values, len(self._visits)) / np.maximum(self._visits, 1)
