"""A timed sequence with what is needed to price a move without timing it from scratch.

Each prefix keeps its exact cost function. Each suffix keeps the tangent of its cost function at the present
timing, whose slope is the dual price of time there. Putting a tangent of each rearranged job before it
gives a solution of the timing LP's dual, and so a lower bound: first with the jobs' present tangents, in
O(1) a block, then with those at their likely new times. Only a move that passes both has its jobs
appended to the prefix's function.
"""

from typing import NamedTuple

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.due_windows import kinks
from schedlab_solvers.sequencing import priced
from schedlab_solvers.sequencing.line import arc_change, in_file_order, setup_between
from schedlab_solvers.shared.jit import implement, inlined, kernel
from schedlab_solvers.shared.records import Records, item, records

Tangent = tuple[int, int]  # a suffix costs at least intercept + price × idle time, as (price, intercept)
Block = tuple[int, int, int]  # first, stop, and the shift of its packed ends
_SHORT = 2  # a block of at most this many jobs always gets fresh tangents
_STRIDE = 16  # jobs that are appended between two tries of the bound, which costs about as much


class Timeline(NamedTuple):
    job: Ints
    setup: Ints
    jobs: Records
    # By position: arc and packed end; the prefix's function (stored, size, cost); the optimal idle time;
    # the suffix's tangent (price, intercept).
    at: Records
    archive: Records
    working: Records


def new_timeline(setup: Ints, jobs: Records, prices: bool = True) -> Timeline:
    """Both arguments include the dummy job, which may have a window of its own at the end of the line.

    The prefixes' functions take O(n²) memory. Without `prices` the line has none, and must never be refreshed.
    """
    n = len(jobs) - 1
    at = records(n + 3, arc=0, end=0, stored=0, size=0, cost=0, idle=0, price=0, intercept=0)
    return Timeline(in_file_order(n), setup, jobs, at, kinks.new_archive(n * prices), kinks.new_working_list(n))


@kernel
def refresh(line: Timeline, first: int) -> int:
    last, before = len(line.job) - 1, line.at[first - 1]
    kinks.restore(line.archive, before.stored, line.working, before.size)
    function, end, stored = (before.size, before.cost), before.end, before.stored
    for position in range(first, last + 1):
        job, here = item(line.jobs, item(line.job, position)), item(line.at, position)
        job.position, here.arc = position, setup_between(line, position - 1, position)
        end, stored = end + here.arc + job.processing, stored + function[0] + 1
        function = kinks.append_job(line.working, function, job, end)
        kinks.store(line.archive, stored, line.working, function[0])
        here.end, here.stored, here.size, here.cost = end, stored, function[0], function[1]
    _price_suffixes(line)
    return total_cost(line)


@inlined
def _price_suffixes(line: Timeline) -> None:
    idle, price, intercept = priced.NO_LIMIT, 0, 0
    for position in range(len(line.job) - 1, 0, -1):
        job, here, before = (
            item(line.jobs, item(line.job, position)),
            item(line.at, position),
            item(line.at, position - 1),
        )
        idle = min(idle, item(line.archive, here.stored + here.size).offset)
        opens, closes = job.opens - here.end, job.closes - here.end
        least = job.tardiness if idle > closes else -job.earliness if idle <= opens else 0
        pressure = kinks.stored_pressure(line.archive, before.stored, before.size, idle)
        slope = min(max(least, pressure - price), job.tardiness)
        price, intercept = price + slope, intercept - slope * (closes if slope > 0 else opens)
        here.idle, here.price, here.intercept = idle, price, intercept


@inlined
def total_cost(line: Timeline) -> int:
    return int(item(line.at, len(line.job) - 1).cost)


@inlined
def _prepend(line: Timeline, tangent: Tangent, block: Block, idle: int, afresh: bool) -> Tangent:
    """The tangent of a suffix with a block put before it, if the block follows about `idle` idle time."""
    (price, intercept), (first, stop, shift) = tangent, block
    if afresh or stop - first <= _SHORT:
        idle -= item(line.at, first).idle
        while stop > first:
            stop -= 1
            job, here = item(line.jobs, item(line.job, stop)), item(line.at, stop)
            end = here.end + shift
            # No price may fall below zero, which limits how much earliness counts.
            late = job.tardiness if end + here.idle + idle > job.closes else 0
            early = min(job.earliness, price) if end + here.idle + idle < job.opens else 0
            price, intercept = (price + late - early, intercept + late * (end - job.closes) + early * (job.opens - end))
        return price, intercept
    whole, rest = item(line.at, first), item(line.at, stop)
    slope = whole.price - rest.price
    value = whole.intercept - rest.intercept + slope * shift
    if price >= rest.price:
        return price + slope, intercept + value
    # Scaled down, to keep the prices inside the block non-negative. The last terms take off more than the
    # rounding error of a double, so that the result stays a bound.
    scale = price / rest.price
    return max(0, int(scale * whole.price) - 1), intercept + int(scale * value) - 2 - (abs(value) >> 48)


@inlined
def _suffix(line: Timeline, first: int, shift: int) -> Tangent:
    here = item(line.at, first)
    return here.price, here.intercept + here.price * shift


@inlined
def _bound(line: Timeline, first: int, tangent: Tangent) -> int:
    before = item(line.at, first - 1)
    surcharge = kinks.stored_surcharge(line.archive, before.stored, before.size, tangent[0])
    return int(before.cost + surcharge + tangent[1])


@inlined
def exchange_cost(line: Timeline, first: int, middle: int, stop: int, limit: int) -> int:
    before_first, before_middle = item(line.at, first - 1).end, item(line.at, middle - 1).end
    before_stop = item(line.at, stop - 1).end
    earlier = before_first - before_middle + arc_change(line, first - 1, middle)
    later = before_stop + earlier - before_first + arc_change(line, stop - 1, first)
    rest = before_middle + later - before_stop + arc_change(line, middle - 1, stop)
    return _cost(line, first, ((middle, stop, earlier), (first, middle, later), (stop, stop, 0)), stop, rest, limit)


@inlined
def swap_cost(line: Timeline, left: int, right: int, limit: int) -> int:
    before_left, before_right = item(line.at, left - 1).end, item(line.at, right - 1).end
    one, other = item(line.at, left), item(line.at, right)
    earlier = before_left - before_right + arc_change(line, left - 1, right)
    between = other.end + earlier - one.end + arc_change(line, right, left + 1)
    later = before_right + between - before_left + arc_change(line, right - 1, left)
    rest = one.end + later - other.end + arc_change(line, left, right + 1)
    blocks = ((right, right + 1, earlier), (left + 1, right, between), (left, left + 1, later))
    return _cost(line, left, blocks, right + 1, rest, limit)


@inlined
def _cost(line: Timeline, first: int, blocks: tuple[Block, Block, Block], stop: int, rest: int, limit: int) -> int:
    idle, suffix = item(line.at, first).idle, _suffix(line, stop, rest)
    tangent = _prepend(line, _prepend(line, suffix, blocks[2], idle, False), blocks[1], idle, False)
    if _bound(line, first, _prepend(line, tangent, blocks[0], idle, False)) >= limit:
        return limit
    tangent = _prepend(line, _prepend(line, suffix, blocks[2], idle, True), blocks[1], idle, True)
    if _bound(line, first, _prepend(line, tangent, blocks[0], idle, False)) >= limit:
        return limit
    if _bound(line, first, _prepend(line, tangent, blocks[0], idle, True)) >= limit:
        return limit
    return _exact(line, first, blocks, rest, limit)


@kernel
def _exact(line: Timeline, first: int, blocks: tuple[Block, Block, Block], rest: int, limit: int) -> int:
    before, last, stop = item(line.at, first - 1), len(line.job), first
    kinks.restore(line.archive, before.stored, line.working, before.size)
    function = (before.size, before.cost)
    for low, high, shift in blocks:
        function, stop = _extend(line, function, low, high, shift, limit), stop + high - low
    while stop < last and function[1] < limit:
        price, intercept = _suffix(line, stop, rest)
        if kinks.priced_minimum(line.working, function, price) + intercept >= limit:
            return limit
        function = _extend(line, function, stop, min(last, stop + _STRIDE), rest, limit)
        stop += _STRIDE
    return int(function[1])


@inlined
def _extend(line: Timeline, function: kinks.Function, low: int, high: int, shift: int, limit: int) -> kinks.Function:
    while low < high and function[1] < limit:
        job = item(line.jobs, item(line.job, low))
        function, low = kinks.append_job(line.working, function, job, item(line.at, low).end + shift), low + 1
    return function


implement(
    Timeline,
    {
        priced.refresh: refresh,
        priced.cost: total_cost,
        priced.exchange_cost: exchange_cost,
        priced.swap_cost: swap_cost,
    },
)
