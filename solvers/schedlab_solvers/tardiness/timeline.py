"""A sequence with the prefix sums that price a move, or reject it, in constant time.

A move cuts the sequence into blocks and shifts each block in time. A block's cost is convex in its shift,
so every tangent bounds it from below. Tangents are kept at shifts 0, ±u, ±2u, ±4u, ...; the nearest one
rejects nearly every move that a walk over the jobs would reject.

A job may also pay for ending before it `opens`. That keeps its cost convex, and lets the search for due windows
use this line for stretches without idle time.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.sequencing import priced
from schedlab_solvers.sequencing.line import arc_change, in_file_order, setup_between
from schedlab_solvers.shared.jit import implement, inlined, kernel
from schedlab_solvers.shared.records import Records, item, records

_LEVELS = 8  # tangents on each side of zero
_TANGENTS = 2 * _LEVELS
_ROW = 2 * _TANGENTS  # for each position, all slopes and then all intercepts
_SAMPLED_ROWS = 100  # of the setup matrix, for its mean
# The tangents' shifts in quarters of the unit: the middle of each range between powers of two.
_QUARTERS = tuple(sign * (3 << level if level else 0) for sign in (1, -1) for level in range(_LEVELS))


class Timeline(NamedTuple):
    job: Ints  # by position
    setup: Ints
    jobs: Records  # by job: processing, due, weight, opens, earliness, position
    at: Records  # by position: arc (the setup paid), end, lateness, weight, cost_before
    # By position and tangent, sums over the earlier jobs that are late at the tangent's shift:
    # first of their weights, then of their weighted lateness.
    tangents: Ints
    unit_bits: int
    two_sided: bool  # some job has a weight on earliness


def new_timeline(
    setup: Ints, processing: Ints, due: Ints, weight: Ints, opens: Ints | int = 0, earliness: Ints | int = 0
) -> Timeline:
    """`setup` includes the dummy job. The other arrays may too, to put a cost on the end of the line."""
    n = len(setup) - 1
    jobs = records(n + 1, processing=processing, due=due, weight=weight, opens=opens, earliness=earliness, position=0)
    at = records(n + 3, arc=0, end=0, lateness=0, weight=0, cost_before=0)
    # Most shifts are a few jobs long, or a few setups. An eighth of a job puts both within the tangents' range.
    unit_bits = (int(processing[:n].mean() + setup[:_SAMPLED_ROWS].mean() / 4) // 8).bit_length()
    return Timeline(
        in_file_order(n), setup, jobs, at, np.zeros((n + 3) * _ROW, np.int64), unit_bits, bool(np.any(earliness))
    )


@kernel
def refresh(line: Timeline, first: int) -> int:
    """Catch up after the jobs from position `first` on have changed; returns the cost."""
    end, cost = line.at[first - 1].end, line.at[first].cost_before
    for position in range(first, len(line.job)):
        job, here = item(line.jobs, item(line.job, position)), item(line.at, position)
        job.position = position
        here.arc = setup_between(line, position - 1, position)
        end += here.arc + job.processing
        lateness, weight = end - job.due, job.weight
        here.end, here.lateness, here.weight = end, lateness, weight
        cost += weight * max(lateness, 0)
        rows = line.tangents[position * _ROW :]
        for level in range(_TANGENTS):
            late = -np.int64(4 * lateness + (_QUARTERS[level] << line.unit_bits) > 0)
            rows[_ROW + level] = rows[level] + (late & weight)
            rows[_ROW + _TANGENTS + level] = rows[_TANGENTS + level] + (late & (weight * lateness))
        if line.two_sided:
            ahead = job.opens - end
            cost += job.earliness * max(ahead, 0)
            for level in range(_TANGENTS):
                early = -np.int64(4 * ahead - (_QUARTERS[level] << line.unit_bits) > 0)
                rows[_ROW + level] -= early & job.earliness
                rows[_ROW + _TANGENTS + level] += early & (job.earliness * ahead)
        item(line.at, position + 1).cost_before = cost
    return total_cost(line)


@inlined
def total_cost(line: Timeline) -> int:
    cost: int = item(line.at, len(line.job)).cost_before
    return cost


@inlined
def shift_bound(line: Timeline, first: int, stop: int, shift: int) -> int:
    """At most the cost of the block [first, stop) when it is shifted."""
    level = min(64 - leading_zeros(abs(shift) >> line.unit_bits), _LEVELS - 1) + ((shift >> 63) & _LEVELS)
    low, high = first * _ROW + level, stop * _ROW + level
    slope = item(line.tangents, high) - item(line.tangents, low)
    bound: int = item(line.tangents, high + _TANGENTS) - item(line.tangents, low + _TANGENTS) + slope * shift
    return max(bound, 0)


@inlined
def shift_cost(line: Timeline, first: int, stop: int, shift: int) -> int:
    """The cost of the block [first, stop) when it is shifted."""
    cost = 0
    if line.two_sided:
        for position in range(first, stop):
            job = item(line.jobs, item(line.job, position))
            cost += job.earliness * max(job.opens - item(line.at, position).end - shift, 0)
    while first < stop:
        cost += item(line.at, first).weight * max(item(line.at, first).lateness + shift, 0)
        first += 1
    return cost


@inlined
def exchange_cost(line: Timeline, first: int, middle: int, stop: int, limit: int) -> int:
    """As `priced.exchange_cost`. The block that comes `earlier`, the `later` one and the `rest` each shift as one."""
    before_first, before_middle = item(line.at, first - 1).end, item(line.at, middle - 1).end
    before_stop, last = item(line.at, stop - 1).end, len(line.job)
    earlier = before_first - before_middle + arc_change(line, first - 1, middle)
    later = before_stop + earlier - before_first + arc_change(line, stop - 1, first)
    rest = before_middle + later - before_stop + arc_change(line, middle - 1, stop)
    cost: int = item(line.at, first).cost_before
    bounds = shift_bound(line, middle, stop, earlier) + shift_bound(line, stop, last, rest)
    if cost + bounds + shift_bound(line, first, middle, later) >= limit:
        return limit
    cost += shift_cost(line, first, middle, later)
    if cost + bounds >= limit:
        return limit
    return cost + shift_cost(line, middle, stop, earlier) + shift_cost(line, stop, last, rest)


@inlined
def swap_cost(line: Timeline, left: int, right: int, limit: int) -> int:
    before_left, before_right = item(line.at, left - 1).end, item(line.at, right - 1).end
    one, other, last = item(line.at, left), item(line.at, right), len(line.job)
    earlier = before_left - before_right + arc_change(line, left - 1, right)
    between = other.end + earlier - one.end + arc_change(line, right, left + 1)
    later = before_right + between - before_left + arc_change(line, right - 1, left)
    rest = one.end + later - other.end + arc_change(line, left, right + 1)
    cost: int = one.cost_before + shift_cost(line, right, right + 1, earlier) + shift_cost(line, left, left + 1, later)
    if cost + shift_bound(line, left + 1, right, between) + shift_bound(line, right + 1, last, rest) >= limit:
        return limit
    return cost + shift_cost(line, left + 1, right, between) + shift_cost(line, right + 1, last, rest)


implement(
    Timeline,
    {
        priced.refresh: refresh,
        priced.cost: total_cost,
        priced.exchange_cost: exchange_cost,
        priced.swap_cost: swap_cost,
    },
)
