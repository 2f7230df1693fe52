"""Choosing a subproblem's multipliers: those of the lowest bound, and the steeper ones that prune labels best.

The lowest bound prices time at the marginal order's rate. Once every order is decided there is no marginal order,
and the lowest bound gives time no price at all, which guides neither labels nor branching. Steep multipliers
instead minimise the waste: the share of the machine's time that a better schedule could spend on longer setups
or on waiting. Their bound is higher at the start of a path, but falls faster along it.
"""

import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Floats
from schedlab_solvers.acceptance.exact.branch import EFFORT_PER_STEP
from schedlab_solvers.acceptance.exact.subproblem import Subproblem
from schedlab_solvers.time_network.paths import OUT_OF_TIME
from schedlab_solvers.time_network.r_algorithm import RAlgorithm

# Fixing costs several steps, so it is tried only every so many, once the gap has shrunk to this share.
_FIXING_INTERVAL, _FIXING_GAIN = 10, 0.6
_EXTRA_PATIENCE = 10  # steps
# In largest revenues. A minimum can lie at infinity, and beyond this, rounding would eat a proof's tolerance.
_LARGEST_MULTIPLIER = 100
_STEEPNESSES = (2, 4, 8, 16)  # times the root's price of time
_LEAST_PRICE = 1e-9  # keeps the waste finite


class Pace(NamedTuple):
    step: float  # the first one, in mean revenues
    stall: float  # the search ends when a stretch of steps gains less than this share of what is left
    patience: float = 1.0  # that stretch, in steps for each order; the r-algorithm needs one to learn the dual's shape
    foresight: float = 0  # cycles are forbidden while this many gains like the last would close the branch


def lower_the_bound(subproblem: Subproblem, pace: Pace) -> Iterator[int]:
    """Yields the effort of each step. The best multipliers are left in the branch."""
    return _in_rounds(subproblem, subproblem.branch.multipliers, pace, steep=False)


def lower_the_waste(subproblem: Subproblem, start: Floats, pace: Pace) -> Generator[int, None, Floats]:
    """Yields the effort of each step, and returns the best multipliers."""
    return _in_rounds(subproblem, start, pace, steep=True)


def steepen(subproblem: Subproblem, footprints: Floats) -> tuple[Floats, int]:
    """A quick start for `lower_the_waste`: raise the root's prices of time while that lowers the waste.

    `footprints` holds what each order's time is worth at the root. Returns the multipliers and the effort.
    """
    revenue = subproblem.context.orders.of["revenue"] * subproblem.present
    chosen = subproblem.branch.multipliers * subproblem.present
    effort = subproblem.evaluate(chosen)
    least = _waste(subproblem, chosen)
    for steepness in _STEEPNESSES:
        if subproblem.closed:
            break
        steep = revenue - steepness * footprints * subproblem.present
        multipliers = np.where(subproblem.branch.required, steep, np.maximum(steep, 0))
        effort += subproblem.fix_arcs(multipliers)
        waste = _waste(subproblem, multipliers)
        if waste >= least:
            break
        chosen, least = multipliers, waste
    return chosen, effort


def _in_rounds(subproblem: Subproblem, start: Floats, pace: Pace, steep: bool) -> Generator[int, None, Floats]:
    """Minimise, and again after each round of forbidding cycles."""
    chosen, left = yield from _minimise(subproblem, start, pace, steep)
    gain = math.inf
    while pace.foresight and pace.foresight * gain > left and (effort := subproblem.forbid_cycles()):
        yield effort
        before = left
        chosen, left = yield from _minimise(subproblem, chosen, pace, steep)
        gain = before - left
        yield _fix(subproblem, chosen, steep)
    return chosen


def _minimise(
    subproblem: Subproblem, start: Floats, pace: Pace, steep: bool
) -> Generator[int, None, tuple[Floats, float]]:
    """Returns the best multipliers, and the gap or waste that they leave."""
    branch, context = subproblem.branch, subproblem.context
    search = RAlgorithm(start, pace.step * context.mean_revenue, branch.metric)
    largest = _LARGEST_MULTIPLIER * context.orders.of["revenue"].max()
    patience = round(pace.patience * len(start)) + _EXTRA_PATIENCE
    chosen, least_so_far, last_fixed_at = start, [math.inf], math.inf
    while not subproblem.closed and context.best.clock.remaining:
        # Reflection keeps a multiplier non-negative without the stalling of a projection.
        signs = np.where(branch.required | (search.point >= 0), 1.0, -1.0) * subproblem.present
        multipliers = search.point * signs
        if abs(multipliers).max() > largest:
            break
        effort = subproblem.evaluate(multipliers)
        if effort == OUT_OF_TIME:
            break

        value = _waste(subproblem, multipliers) if steep else subproblem.lowest_dual - subproblem.needed
        if value < least_so_far[-1]:
            chosen = multipliers
        least = min(value, least_so_far[-1])
        least_so_far.append(least)
        wanted_visits = 1 + min(value, 1) if steep else 1
        search.advance((wanted_visits - subproblem.visits()) * signs)

        if search.steps % _FIXING_INTERVAL == 1 and least < _FIXING_GAIN * last_fixed_at:
            last_fixed_at = least
            effort += _fix(subproblem, chosen, steep)
        yield effort + EFFORT_PER_STEP
        if search.steps >= patience and least_so_far[-patience] - least <= pace.stall * least:
            break
    branch.metric = search.metric
    return chosen, least_so_far[-1]


def _fix(subproblem: Subproblem, chosen: Floats, steep: bool) -> int:
    return subproblem.fix_arcs(chosen * subproblem.present) if steep else subproblem.fix_arcs_and_orders()


def _waste(subproblem: Subproblem, multipliers: Floats) -> float:
    """The gap left by the multipliers just evaluated, as a share of the price of all orders' time."""
    price = np.maximum(subproblem.context.orders.of["revenue"] * subproblem.present - multipliers, 0).sum()
    return float((subproblem.latest_dual - subproblem.needed) / max(_LEAST_PRICE, price))
