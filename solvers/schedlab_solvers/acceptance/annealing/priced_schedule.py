"""A feasible schedule, with the sums by position from which `pricing` values a change to it.

Accepted orders stand at positions 1 to `accepted_count`, between two copies of the dummy order n.
The rejected orders follow, so that any order can be named by its position.
"""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Floats, Ints
from schedlab_solvers.acceptance.common.orders import NEVER, Orders, loss
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import Records, item, records

_MOVED = -1  # marks a position whose order has found its new place


class Block(NamedTuple):
    """The positions from `first` up to, but without, `stop`."""

    first: int
    stop: int


class Change(NamedTuple):
    """The orders in `replaced` give way to up to three blocks. Those that no block holds become rejected."""

    replaced: Block
    front: Block
    middle: Block
    back: Block


class PricedSchedule(NamedTuple):
    order: Ints  # by position
    spare: Ints  # work space
    position: Ints  # by order
    worth: Floats  # by order: what accepting it counts for in the search
    # By position:
    #   end        when the order ends
    #   latest     the latest end that keeps this order and the later ones feasible
    #   harmless   the latest end that costs them no further revenue
    #   worth, revenue, lost, busy   sums up to here of worth, full revenue, lost revenue and machine time
    at: Records


def new_schedule(n: int) -> PricedSchedule:
    """The schedule that rejects all orders."""
    return PricedSchedule(
        order=np.array([n, n, *range(n)]),
        spare=np.zeros(n + 2, np.int64),
        position=np.arange(n + 1),
        worth=np.zeros(n + 1),
        at=records(n + 2, end=0, latest=0, harmless=0, worth=0.0, revenue=0.0, lost=0.0, busy=0),
    )


@inlined
def accepted_count(schedule: PricedSchedule) -> int:
    count: int = schedule.position[-1] - 1
    return count


@inlined
def earned(schedule: PricedSchedule) -> float:
    last = item(schedule.at, accepted_count(schedule))
    revenue: float = last.revenue - last.lost
    return revenue


@inlined
def duration(orders: Orders, schedule: PricedSchedule, source: int, target: int) -> int:
    """The setup and processing of the order at position `target`, if it follows the one at `source`."""
    before, after = np.uint64(item(schedule.order, source)), np.uint64(item(schedule.order, target))
    time: int = orders.duration[before, after]
    return time


@kernel
def apply(orders: Orders, schedule: PricedSchedule, change: Change) -> None:
    first, size = change.replaced.first, len(schedule.order)
    unchanged = Block(change.replaced.stop, accepted_count(schedule) + 2)
    left_over = Block(first, size)
    filled = first
    for block in (change.front, change.middle, change.back, unchanged, left_over):
        for position in range(block.first, block.stop):
            if item(schedule.order, position) != _MOVED:
                schedule.spare[np.uint64(filled)] = item(schedule.order, position)
                schedule.order[np.uint64(position)] = _MOVED
                filled += 1
    for position in range(first, size):
        schedule.order[np.uint64(position)] = item(schedule.spare, position)
    _refresh(orders, schedule, first)


@kernel
def load(orders: Orders, schedule: PricedSchedule, sequence: Ints) -> None:
    """Accept the orders of a feasible sequence, which ends at its first n."""
    n = len(schedule.position) - 1
    is_accepted = schedule.position  # free until the refresh
    for order in range(n + 1):
        is_accepted[order] = False
    filled = 1
    for order in sequence:
        schedule.order[filled] = order
        is_accepted[order] = True
        filled += 1
        if order == n:
            break
    for order in range(n):
        if not is_accepted[order]:
            schedule.order[filled] = order
            filled += 1
    _refresh(orders, schedule, 1)


@kernel
def _refresh(orders: Orders, schedule: PricedSchedule, first: int) -> None:
    """Catch up after the orders from position `first` on have changed."""
    for position in range(first, len(schedule.order)):
        schedule.position[np.uint64(item(schedule.order, position))] = position
    last = accepted_count(schedule) + 1

    before = item(schedule.at, first - 1)
    end, worth, revenue, lost, busy = before.end, before.worth, before.revenue, before.lost, before.busy
    for position in range(first, last + 1):
        order = item(schedule.order, position)
        record, here = item(orders.of, order), item(schedule.at, position)
        takes = duration(orders, schedule, position - 1, position)
        end = max(end, record.release) + takes
        worth += item(schedule.worth, order)
        revenue += record.revenue
        lost += loss(record, end)
        busy += takes
        here.end, here.worth, here.revenue, here.lost, here.busy = end, worth, revenue, lost, busy

    latest = harmless = NEVER
    for position in range(last, 0, -1):
        record, here = item(orders.of, item(schedule.order, position)), item(schedule.at, position)
        latest = min(latest, record.deadline)
        harmless = min(harmless, max(record.due, here.end))
        here.latest, here.harmless = latest, harmless
        takes = here.busy - item(schedule.at, position - 1).busy
        latest -= takes
        harmless -= takes
