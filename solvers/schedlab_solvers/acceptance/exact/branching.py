"""Splitting a subproblem in two, guided by the relaxed paths that its multipliers led to."""

from dataclasses import replace

import numpy as np

from schedlab_instances.model.schedule import Floats, Ints
from schedlab_solvers.acceptance.exact.subproblem import Branch, Subproblem

_DOUBT = 0.1  # a choice is in doubt if the share of the paths that make it is this far from both 0 and 1
_REJECT = -1
Cut = tuple[int, int]  # an order ends by this time, if at all; or it is accepted, and ends later


def split(subproblem: Subproblem, marginal_multiplier: float) -> list[Branch]:
    """Decide whether an order is accepted; once all are decided, when the least settled one ends.

    Returns nothing if no order has two nodes left.
    """
    paths, branch = _Paths(subproblem), subproblem.branch
    cut = paths.acceptance_cut(marginal_multiplier) or paths.time_cut()
    if cut is None:
        return []
    order, time = cut
    early, late = (replace(branch, windows=paths.windows.copy(), required=branch.required.copy()) for _ in range(2))
    early.windows[1, order] = time
    late.windows[0, order], late.required[order] = max(time + 1, late.windows[0, order]), True
    return [early, late]


class _Paths:
    """What the recent relaxed paths say about each order."""

    def __init__(self, subproblem: Subproblem) -> None:
        self._subproblem, nodes = subproblem, subproblem.network.nodes[1:-1]
        self._size = len(subproblem.branch.required)
        first, last = np.full(self._size, 2**31 - 1, np.int32), np.full(self._size, -1, np.int32)
        np.minimum.at(first, nodes["order"], nodes["time"])
        np.maximum.at(last, nodes["order"], nodes["time"])
        self.windows: Ints = np.array([first, last], np.int64)
        self.windows[:, -1] = 0  # the start
        self._seen = np.concatenate(subproblem.recent_paths)
        self._visits = np.bincount(self._seen["order"], minlength=self._size)
        self._share = self._visits / len(subproblem.recent_paths)
        self._length = 1 + self._mean(self._seen["time"] - self._seen["start"])

    def acceptance_cut(self, marginal_multiplier: float) -> Cut | None:
        undecided, multipliers = self._subproblem.undecided, self._subproblem.branch.multipliers
        # A high multiplier means that the order is wanted, whatever its share of a few paths.
        doubt = np.minimum(self._share, 1 - self._share) * (undecided & (multipliers < marginal_multiplier))
        if doubt.max() > _DOUBT:
            return int((doubt * self._length).argmax()), _REJECT
        return (int(np.where(undecided, multipliers, np.inf).argmin()), _REJECT) if undecided.any() else None

    def time_cut(self) -> Cut | None:
        first, last = self.windows
        if not (first < last).any():
            return None
        mean = self._mean(self._seen["time"])
        spread = np.sqrt(self._mean((self._seen["time"] - mean[self._seen["order"]]) ** 2))
        order = int(np.where(first < last, spread * self._share * self._length, -1).argmax())
        return order, int(np.clip(mean[order], first[order], last[order] - 1))

    def _mean(self, values: Floats) -> Floats:
        return np.bincount(self._seen["order"], values, self._size) / np.maximum(self._visits, 1)
