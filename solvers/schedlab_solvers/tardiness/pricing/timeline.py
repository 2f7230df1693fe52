"""A sequence without idle time, and the exact price of a move in it.

A job may also pay for ending before it `opens`. That keeps its cost convex, and lets the search for due windows
use this line for stretches without idle time.
"""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.sequencing import priced
from schedlab_solvers.sequencing.line import arc_change, in_file_order, setup_between
from schedlab_solvers.shared.clock import Clock
from schedlab_solvers.shared.jit import implement, inlined, kernel
from schedlab_solvers.shared.records import Records, item, put, records
from schedlab_solvers.shared.simd import LANES, choose, load, store
from schedlab_solvers.tardiness.pricing.tables import (
    ARC_IN,
    ARC_OUT,
    COST,
    DUE,
    INTERCEPT,
    POSITION,
    SETUP_BEGINS,
    SLOPE_AFTER,
    Tables,
    new_tables,
)

_LANE_NUMBERS = np.arange(LANES, dtype=np.float32)


class Timeline(NamedTuple):
    job: Ints  # by position
    setup: Ints
    jobs: Records  # by job: processing, due, weight, opens, earliness, position
    at: Records  # by position: arc (the setup paid), end, lateness, weight; cost_before, and its slope_before in time
    tables: Tables
    two_sided: bool  # some job has a weight on earliness


def new_timeline(
    setup: Ints,
    processing: Ints,
    due: Ints,
    weight: Ints,
    opens: Ints | int = 0,
    earliness: Ints | int = 0,
    clock: Clock | None = None,
) -> Timeline:
    """`setup` includes the dummy job. The other arrays may too, to put a cost on the end of the line."""
    n = len(setup) - 1
    jobs = records(n + 1, processing=processing, due=due, weight=weight, opens=opens, earliness=earliness, position=0)
    at = records(n + 3, arc=0, end=0, lateness=0, weight=0, cost_before=0, slope_before=0)
    return Timeline(in_file_order(n), setup, jobs, at, new_tables(setup, jobs, clock), bool(np.any(earliness)))


def set_due_dates(line: Timeline, due: Ints) -> None:
    """A refresh from the first position must follow."""
    line.jobs["due"][: len(due)] = line.tables.columns[DUE * line.tables.width :][: len(due)] = due


@kernel
def refresh(line: Timeline, first: int) -> int:
    """Catch up after the jobs from position `first` on have changed; returns the cost."""
    tables, is_slope = line.tables, load(_LANE_NUMBERS, 0) < INTERCEPT
    shifts, sums = load(tables.tangents, len(tables.tangents) - LANES), load(tables.tangents, first * LANES)
    end, cost, slope = line.at[first - 1].end, line.at[first].cost_before, line.at[first].slope_before
    for position in range(first, len(line.job)):
        job, here = item(line.jobs, item(line.job, position)), item(line.at, position)
        job.position, here.arc = position, setup_between(line, position - 1, position)
        end += here.arc + job.processing
        lateness, ahead = end - job.due, job.opens - end
        here.end, here.lateness, here.weight = end, lateness, job.weight
        paid = job.weight * max(lateness, 0) + job.earliness * max(ahead, 0)
        cost, slope = cost + paid, slope + job.weight * (lateness > 0) - job.earliness * (ahead > 0)
        item(line.at, position + 1).cost_before, item(line.at, position + 1).slope_before = cost, slope

        tangent = choose(is_slope, 0, -paid)
        tangent = choose(-lateness < shifts, choose(is_slope, job.weight, job.weight * lateness - paid), tangent)
        if line.two_sided:
            tangent = choose(shifts < ahead, choose(is_slope, -job.earliness, job.earliness * ahead - paid), tangent)
        sums = sums + tangent
        store(tables.tangents, (position + 1) * LANES, sums)
    for position in range(first, len(line.job)):
        _enter_in_columns(line, position)
    return total_cost(line)


@inlined
def _enter_in_columns(line: Timeline, position: int) -> None:
    job, previous = item(line.job, position), item(line.job, position - 1)
    here, after = item(line.at, position), item(line.at, position + 1)
    columns, width = line.tables.columns, line.tables.width
    for lane in range(LANES):
        put(columns, lane * width + job, item(line.tables.tangents, position * LANES + lane))
    put(columns, POSITION * width + job, position)
    put(columns, SETUP_BEGINS * width + job, item(line.at, position - 1).end)
    put(columns, ARC_IN * width + job, here.arc)
    put(columns, ARC_OUT * width + previous, here.arc)
    put(columns, COST * width + job, after.cost_before - here.cost_before)
    put(columns, SLOPE_AFTER * width + job, after.slope_before)
    put(line.tables.neighbours, job, previous)
    put(line.tables.neighbours, width + previous, job)


@inlined
def total_cost(line: Timeline) -> int:
    cost: int = item(line.at, len(line.job)).cost_before
    return cost


@inlined
def _shift_bound(line: Timeline, first: int, stop: int, shift: int) -> int:
    """At most the cost of the block [first, stop) when it is shifted."""
    low, high = item(line.at, first), item(line.at, stop)
    bound: int = high.cost_before - low.cost_before + (high.slope_before - low.slope_before) * shift
    return max(bound, 0)


@kernel
def _walk(at: Records, first: int, stop: int, shift: int) -> int:
    cost = 0
    for position in range(first, stop):
        cost += item(at, position).weight * max(item(at, position).lateness + shift, 0)
    return cost


@inlined
def _shift_cost(line: Timeline, first: int, stop: int, shift: int) -> int:
    """The cost of the block [first, stop) when it is shifted."""
    if shift == 0:
        return _shift_bound(line, first, stop, 0)
    cost = _walk(line.at, first, stop, shift)
    if line.two_sided:
        for position in range(first, stop):
            job = item(line.jobs, item(line.job, position))
            cost += job.earliness * max(job.opens - item(line.at, position).end - shift, 0)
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
    rest_bound = _shift_bound(line, stop, last, rest)
    if (
        cost + _shift_bound(line, first, middle, later) + _shift_bound(line, middle, stop, earlier) + rest_bound
        >= limit
    ):
        return limit
    cost += _shift_cost(line, first, middle, later) + _shift_cost(line, middle, stop, earlier)
    return limit if cost + rest_bound >= limit else cost + _shift_cost(line, stop, last, rest)


@inlined
def swap_cost(line: Timeline, left: int, right: int, limit: int) -> int:
    before_left, before_right = item(line.at, left - 1).end, item(line.at, right - 1).end
    one, other, last = item(line.at, left), item(line.at, right), len(line.job)
    earlier = before_left - before_right + arc_change(line, left - 1, right)
    between = other.end + earlier - one.end + arc_change(line, right, left + 1)
    later = before_right + between - before_left + arc_change(line, right - 1, left)
    rest = one.end + later - other.end + arc_change(line, left, right + 1)
    cost: int = (
        one.cost_before + _shift_cost(line, right, right + 1, earlier) + _shift_cost(line, left, left + 1, later)
    )
    if cost + _shift_bound(line, left + 1, right, between) + _shift_bound(line, right + 1, last, rest) >= limit:
        return limit
    return cost + _shift_cost(line, left + 1, right, between) + _shift_cost(line, right + 1, last, rest)


implement(Timeline, {priced.refresh: refresh, priced.cost: total_cost})
