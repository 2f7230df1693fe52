"""Lower bounds on the change in cost of all the moves of one block or job, 16 at a time.

A screen lists the few moves that its bounds cannot rule out. Those are then priced exactly.
"""

from typing import NamedTuple

from numba.cpython.unsafe.numbers import trailing_zeros

from schedlab_solvers.sequencing.line import setup_between
from schedlab_solvers.shared.jit import inlined
from schedlab_solvers.shared.records import item, put
from schedlab_solvers.shared.simd import LANES, Vector, as_bits, choose, count_bits, larger, store
from schedlab_solvers.tardiness.pricing import tables as table
from schedlab_solvers.tardiness.pricing.tables import (
    column,
    from_job,
    from_predecessors,
    into_job,
    into_successors,
    tangent_before,
    tangent_between,
    tangents_before_jobs,
    value_at,
    without,
)
from schedlab_solvers.tardiness.pricing.timeline import Timeline

# In typical durations. Jobs that shift by more than these are bounded at the next level.
_SHORT_SHIFT, _LONG_SHIFT = 3, 20


class Sieve(NamedTuple):
    """What a move must meet."""

    lowest: int  # the positions of its target, both included
    highest: int
    most_setup: float  # that it adds
    cost: float  # it changes the cost by less than this,
    cost_if_shorter: float  # or than this, if it saves setup


class Sifted(NamedTuple):
    survivors: int  # in `tables.survivors`
    considered: int  # the moves within the sieve's positions and setup


@inlined
def screen_places(line: Timeline, first: int, stop: int, sieve: Sieve) -> Sifted:
    """Move the block [first, stop) before the job at each target.

    It shifts the jobs that it passes by about its own length, and the jobs behind the move by the change in setups.
    """
    tables = line.tables
    before, head, after = item(line.at, first - 1), item(line.at, first), item(line.at, stop)
    closing = setup_between(line, first - 1, stop)
    length, start = item(line.at, stop - 1).end + after.arc - closing - before.end, before.end + head.arc
    closing_change, own_cost = closing - head.arc - after.arc, after.cost_before - head.cost_before
    far = (length > _SHORT_SHIFT * tables.typical_duration) + (length > _LONG_SHIFT * tables.typical_duration)
    up_to_block, up_to_rest = (
        tangent_before(tables, first, table.LATER + far),
        tangent_before(tables, stop, table.EARLIER + far),
    )
    head_slope, after_slope, whole_slope = head.slope_before, after.slope_before, _whole_slope(line)
    earliest, earlier = (
        tangent_between(tables, first, stop, table.EARLIEST),
        tangent_between(tables, first, stop, table.EARLIER),
    )
    latest, later = (
        tangent_between(tables, first, stop, table.LATEST),
        tangent_between(tables, first, stop, table.LATER),
    )
    head_job, last_job, sifted = item(line.job, first), item(line.job, stop - 1), Sifted(0, 0)
    for jobs in range(0, tables.width, LANES):
        target, slope = column(tables, table.POSITION, jobs), column(tables, table.UNMOVED, jobs)
        is_forward, into = stop < target, from_predecessors(tables, jobs, head_job)
        added = closing_change + into + from_job(tables, last_job, jobs) - column(tables, table.ARC_IN, jobs)

        shift = column(tables, table.SETUP_BEGINS, jobs) + into - choose(is_forward, start + length, start)
        own = larger(
            larger(value_at(earliest, shift), value_at(earlier, shift)),
            larger(value_at(latest, shift), value_at(later, shift)),
        )
        own = larger(own, larger((after_slope - head_slope) * shift, -own_cost))
        passed = without(tangents_before_jobs(tables, jobs, table.EARLIER + far), up_to_rest)
        forward = larger(value_at(passed, -length), (after_slope - slope) * length) + (whole_slope - slope) * added
        passed = without(up_to_block, tangents_before_jobs(tables, jobs, table.LATER + far))
        backward = larger(value_at(passed, length + added), (head_slope - slope) * (length + added))
        bound = own + choose(is_forward, forward, backward + (whole_slope - after_slope) * added)
        sifted = _sift(line, jobs, is_forward | (target < first), added, bound, sieve, sifted)
    return sifted


@inlined
def screen_swaps(line: Timeline, position: int, sieve: Sieve) -> Sifted:
    """Swap the job at `position` with the job at each target that is not next to it."""
    tables = line.tables
    before, here, after = item(line.at, position - 1), item(line.at, position), item(line.at, position + 1)
    previous, job, following = item(line.job, position - 1), item(line.job, position), item(line.job, position + 1)
    own = item(line.jobs, job)
    dates, processing = (own.due, own.weight, own.opens, own.earliness), own.processing
    begins, arcs, own_cost = before.end, here.arc + after.arc, after.cost_before - here.cost_before
    here_slope, after_slope, whole_slope = here.slope_before, after.slope_before, _whole_slope(line)
    dummy, sifted = len(line.job) - 1, Sifted(0, 0)
    for jobs in range(0, tables.width, LANES):
        target, other_processing = column(tables, table.POSITION, jobs), column(tables, table.PROCESSING, jobs)
        is_forward = position + 1 < target
        into_other, into_own = from_job(tables, previous, jobs), from_predecessors(tables, jobs, job)
        added_here = into_other + into_job(tables, jobs, following) - arcs
        added_there = into_own + into_successors(tables, job, jobs)
        added_there = added_there - column(tables, table.ARC_IN, jobs) - column(tables, table.ARC_OUT, jobs)
        added, longer = added_here + added_there, other_processing - processing
        shift = choose(is_forward, added_here + longer, added_there - longer)  # of the jobs between the two

        own_end = column(tables, table.SETUP_BEGINS, jobs) + into_own + processing + choose(is_forward, shift, 0)
        other_end = begins + into_other + other_processing + choose(is_forward, 0, shift)
        bound = _cost(dates, own_end) - own_cost
        bound = bound + (_cost(_dates(tables, jobs), other_end) - column(tables, table.COST, jobs))
        slope, slope_after = column(tables, table.UNMOVED, jobs), column(tables, table.SLOPE_AFTER, jobs)
        bound = bound + choose(is_forward, slope - after_slope, here_slope - slope_after) * shift
        bound = bound + (whole_slope - choose(is_forward, slope_after, after_slope)) * added
        is_move = (is_forward & (target < dummy)) | (target < position - 1)
        sifted = _sift(line, jobs, is_move, added, bound, sieve, sifted)
    return sifted


@inlined
def bound_at(line: Timeline, target: int) -> float:
    """What the last screen found for this target."""
    return float(item(line.tables.columns, table.BOUND * line.tables.width + item(line.job, target)))


@inlined
def _sift(
    line: Timeline, jobs: int, is_move: Vector, added: Vector, bound: Vector, sieve: Sieve, so_far: Sifted
) -> Sifted:
    tables = line.tables
    target, survivors, bound = column(tables, table.POSITION, jobs), so_far.survivors, bound - tables.doubt
    is_considered = is_move & (sieve.lowest <= target) & (target <= sieve.highest) & (added <= sieve.most_setup)
    lanes = as_bits(is_considered & (bound < choose(added < 0, sieve.cost_if_shorter, sieve.cost)))
    store(tables.columns, table.BOUND * tables.width + jobs, bound)
    while lanes:
        put(tables.survivors, survivors, item(line.jobs, jobs + trailing_zeros(lanes)).position)
        lanes, survivors = lanes & (lanes - 1), survivors + 1
    return Sifted(survivors, so_far.considered + count_bits(as_bits(is_considered)))


@inlined
def _whole_slope(line: Timeline) -> int:
    return int(item(line.at, len(line.job)).slope_before)


@inlined
def _dates(tables: table.Tables, jobs: int) -> tuple[Vector, ...]:
    late = column(tables, table.DUE, jobs), column(tables, table.WEIGHT, jobs)
    return (*late, column(tables, table.OPENS, jobs), column(tables, table.EARLINESS, jobs))


@inlined
def _cost(dates: tuple[Vector, ...], end: Vector) -> Vector:
    due, weight, opens, earliness = dates
    return weight * larger(end - due, 0) + earliness * larger(opens - end, 0)
