"""What a move costs, worked out only as far as is needed to decide on it.

A move changes one lane or two. In each it keeps a head and a tail, and puts other jobs between them. The head's
totals are stored, so only the middle and the tail's first job are timed anew. The rest of the tail is shifted by
as much as that job, or less, and job costs are convex in the ends. So its stored cost and slope give a lower bound
in constant time, and most moves are refused on that bound. For the others the tail is timed, until the bound is
too high or the tail falls back on its old times.
"""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.parallel.annealing.lanes import Lanes, charge_of, retime, step
from schedlab_solvers.parallel.shop import NO_JOB, Shop, finish, job_cost, overshoot, processing, setup
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import item


class Splice(NamedTuple):
    """The lane's jobs from position `first` up to `stop` give way to `middle[offset : offset + size]`."""

    machine: int
    first: int
    stop: int
    offset: int
    size: int


class _Walk(NamedTuple):
    """A changed lane, timed up to some job."""

    job: int
    end: int
    next_break: int
    charge: float
    position: int  # in the old lane, of the last job that has been dealt with


class _Estimate(NamedTuple):
    """Lower bounds for a changed lane, or its values."""

    rise: float  # of the lane's charge
    finish: int
    is_exact: bool


@inlined
def price(shop: Shop, lanes: Lanes, middle: Ints, one: Splice, other: Splice, limit: float) -> float:
    """The rise in what the search charges, or some value above `limit`. For a move in one lane, `other` is `one`."""
    others_finish = makespan = 0
    if shop.makespan_rate:
        for machine in range(shop.machines):
            makespan = max(makespan, lanes.totals[machine].finish)
            if machine != one.machine and machine != other.machine:
                others_finish = max(others_finish, lanes.totals[machine].finish)
    walk = _walk_middle(shop, lanes, middle, one)
    if one.machine == other.machine:
        known = _Estimate(0.0, others_finish, True)
        return _rise(lanes, _walk_tail(shop, lanes, one.machine, walk, known, makespan, limit), known, makespan)

    other_walk = _walk_middle(shop, lanes, middle, other)
    bound = _estimate(shop, lanes, other.machine, other_walk)
    known = _Estimate(bound.rise, max(bound.finish, others_finish), bound.is_exact)
    found = _walk_tail(shop, lanes, one.machine, walk, known, makespan, limit)
    if _rise(lanes, found, known, makespan) > limit or bound.is_exact:
        return _rise(lanes, found, known, makespan)
    known = _Estimate(found.rise, max(found.finish, others_finish), True)
    return _rise(lanes, _walk_tail(shop, lanes, other.machine, other_walk, known, makespan, limit), known, makespan)


@kernel
def apply(shop: Shop, lanes: Lanes, middle: Ints, splice: Splice) -> None:
    machine, total = splice.machine, lanes.totals[splice.machine]
    growth = splice.size - (splice.stop - splice.first)
    if growth > 0:
        for position in range(total.count, splice.stop - 1, -1):
            step(shop, lanes, machine, position + growth).job = step(shop, lanes, machine, position).job
    elif growth < 0:
        for position in range(splice.stop, total.count + 1):
            step(shop, lanes, machine, position + growth).job = step(shop, lanes, machine, position).job
    for index in range(splice.size):
        step(shop, lanes, machine, splice.first + index).job = middle[splice.offset + index]
    total.count += growth
    retime(shop, lanes, machine, splice.first)


@inlined
def _rise(lanes: Lanes, one: _Estimate, rest: _Estimate, makespan: int) -> float:
    rise: float = one.rise + rest.rise + lanes.rates.makespan * (max(one.finish, rest.finish) - makespan)
    return rise


@inlined
def _walk_middle(shop: Shop, lanes: Lanes, middle: Ints, splice: Splice) -> _Walk:
    head = step(shop, lanes, splice.machine, splice.first - 1)
    walk = _Walk(head.job, head.end, head.next_break, charge_of(lanes, head), splice.stop - 1)
    for index in range(splice.offset, splice.offset + splice.size):
        walk = _advance(shop, lanes, splice.machine, walk, item(middle, index), walk.position)
    if splice.stop <= lanes.totals[splice.machine].count:
        walk = _advance(
            shop, lanes, splice.machine, walk, step(shop, lanes, splice.machine, splice.stop).job, splice.stop
        )
    return walk


@inlined
def _walk_tail(
    shop: Shop, lanes: Lanes, machine: int, walk: _Walk, rest: _Estimate, makespan: int, limit: float
) -> _Estimate:
    """The lane's values, or bounds that take the move above `limit`. `rest` stands for the other lanes."""
    while True:
        estimate = _estimate(shop, lanes, machine, walk)
        if estimate.is_exact or _rise(lanes, estimate, rest, makespan) > limit:
            return estimate
        # An estimate costs as much as timing a job, and seldom turns on a single one.
        for position in range(walk.position + 1, min(walk.position + 4, lanes.totals[machine].count) + 1):
            walk = _advance(shop, lanes, machine, walk, step(shop, lanes, machine, position).job, position)


@inlined
def _advance(shop: Shop, lanes: Lanes, machine: int, walk: _Walk, job: int, position: int) -> _Walk:
    changeover = setup(shop, machine, walk.job, job)
    work = changeover + processing(shop, machine, job)
    end, next_break = finish(shop, max(walk.end, item(shop.jobs, job).release), work, walk.next_break)
    cost = job_cost(shop, job, end) + shop.setup_rate * changeover
    charge = cost + lanes.rates.overshoot * overshoot(shop, job, end) + lanes.rates.work * work
    return _Walk(job, end, next_break, walk.charge + charge, position)


@inlined
def _estimate(shop: Shop, lanes: Lanes, machine: int, walk: _Walk) -> _Estimate:
    total, old = lanes.totals[machine], step(shop, lanes, machine, walk.position)
    if walk.position == total.count:
        closing = setup(shop, machine, walk.job, NO_JOB)
        new_finish, is_exact = finish(shop, walk.end, closing, walk.next_break)[0], True
        rise = walk.charge + shop.setup_rate * closing - charge_of(lanes, total)
    else:
        shift = walk.end - old.end
        is_exact = shift == 0 or not lanes.has_dates
        if shift > 0 and (lanes.has_breaks or total.last_wait > walk.position):
            shift = 0  # a break or a wait may swallow the delay
        if shift < 0 and lanes.has_breaks:  # jobs may jump a break, and gain any amount
            rise = walk.charge + lanes.rates.work * (total.work - old.work) - charge_of(lanes, total)
            new_finish = walk.end
        else:
            slope = step(shop, lanes, machine, total.count).slope - old.slope
            rise = walk.charge - charge_of(lanes, old) + shift * slope
            new_finish = total.finish + shift
    rise += lanes.rates.squared_finish * np.float64(new_finish - total.finish) * (new_finish + total.finish)
    return _Estimate(rise, new_finish, is_exact)
