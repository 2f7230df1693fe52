"""The search for the multipliers of the lowest bound, in either relaxation."""

import math
from collections.abc import Generator
from typing import NamedTuple, Protocol

import numpy as np

from schedlab_instances.model.schedule import Floats, Ints
from schedlab_solvers.tardiness.exact.branch import Branch, Context
from schedlab_solvers.time_network.r_algorithm import RAlgorithm

_EFFORT_PER_STEP = 20_000  # Python's share, in arcs that take as long
# Fixing costs several steps, so it is tried only every so many, once the gap has shrunk to this share.
_FIXING_INTERVAL, _FIXING_GAIN = 10, 0.6
# As a share of the multipliers' length. A step that is too short grows quickly, but one too long shrinks slowly.
_LONGEST_FIRST_STEP = 0.02
_EXTRA_PATIENCE = 10  # beyond one step for each job, which the r-algorithm needs to learn the dual's shape


class Evaluation(NamedTuple):
    dual: float  # the best path's value plus all multipliers
    visits: Ints | Floats  # of that path, by job
    effort: int


class Relaxation(Protocol):
    def evaluate(self, multipliers: Floats) -> Evaluation | None:
        """None if the clock ran out."""

    def shrink(self) -> int:
        """Drop what the branch's multipliers rule out. Returns the effort."""


class Pace(NamedTuple):
    step: float  # the first one, as a share of the gap
    stall: float  # the search ends when a stretch of steps gains less than this share of the gap
    patience: int = 1  # that stretch, in steps for each multiplier
    foresight: float = 0  # cycles are forbidden while this many gains like the last would close the branch


def lower_the_bound(
    context: Context, branch: Branch, relaxation: Relaxation, pace: Pace
) -> Generator[int, None, float]:
    """Yields the effort of each step. Returns the gap, and leaves the best multipliers in the branch."""
    evaluation = relaxation.evaluate(branch.multipliers)
    if evaluation is None:
        return math.inf
    longest_step = _LONGEST_FIRST_STEP * float(np.linalg.norm(branch.multipliers))
    first_step = max(pace.step * context.unit, min(pace.step * (evaluation.dual + context.best.cost), longest_step))
    search = RAlgorithm(branch.multipliers, first_step, branch.metric)
    patience = pace.patience * len(branch.multipliers) + _EXTRA_PATIENCE
    lowest_so_far, last_fixed_at = [math.inf], math.inf
    while evaluation is not None:
        if evaluation.dual < lowest_so_far[-1]:
            branch.multipliers = search.point
            context.note_bound(branch, evaluation.dual, search.point)
        lowest_so_far.append(min(evaluation.dual, lowest_so_far[-1]))
        subgradient = (1 - evaluation.visits).astype(float)
        subgradient[-1] = 0  # the dummy
        search.advance(subgradient)

        effort, gap = evaluation.effort + _EFFORT_PER_STEP, lowest_so_far[-1] + context.best.cost
        if search.steps % _FIXING_INTERVAL == 1 and gap < _FIXING_GAIN * last_fixed_at:
            last_fixed_at = gap
            effort += relaxation.shrink()
        yield effort
        has_stalled = search.steps > patience and lowest_so_far[-patience] - lowest_so_far[-1] <= pace.stall * gap
        if has_stalled or context.is_closed(branch) or not subgradient.any():
            break
        evaluation = relaxation.evaluate(search.point)
    branch.metric = search.metric
    return gap
