"""A feasible schedule with the sums that price a change to it.

Accepted orders stand at positions 1 to `count`, between two copies of the dummy order n. Rejected ones follow.
A change keeps the positions before `first` and from `stop` on, and puts up to three blocks between them.
"""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Floats, Ints
from schedlab_solvers.acceptance.common.orders import Orders, finish, loss
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import Records, item, records

Block = tuple[int, int]
Change = tuple[int, Block, Block, Block, int]  # first, the blocks, stop


class Roster(NamedTuple):
    order: Ints
    spare: Ints  # work space
    position: Ints
    worth: Floats  # by order: what accepting it counts for in the search
    # By position: end; the latest end that keeps the rest feasible, and that which keeps its revenue;
    # and sums up to here of worth, full revenue, lost revenue and busy time.
    at: Records


def new_roster(n: int) -> Roster:
    at = records(n + 2, end=0, latest=0, harmless=0, worth=0.0, revenue=0.0, lost=0.0, busy=0)
    return Roster(np.array([n, n, *range(n)]), np.zeros(n + 2, np.int64), np.arange(n + 1), np.zeros(n + 1), at)


@inlined
def count(roster: Roster) -> int:
    accepted: int = roster.position[-1] - 1
    return accepted


@inlined
def earned(roster: Roster) -> float:
    last = item(roster.at, count(roster))
    revenue: float = last.revenue - last.lost
    return revenue


@inlined
def duration(orders: Orders, roster: Roster, source: int, target: int) -> int:
    before, after = np.uint64(item(roster.order, source)), np.uint64(item(roster.order, target))
    time: int = orders.duration[before, after]
    return time


@kernel
def refresh(orders: Orders, roster: Roster, first: int) -> None:
    for position in range(first, len(roster.order)):
        roster.position[np.uint64(item(roster.order, position))] = position
    last, before = count(roster) + 1, item(roster.at, first - 1)
    end, worth, revenue, lost, busy = before.end, before.worth, before.revenue, before.lost, before.busy
    for position in range(first, last + 1):
        record, here = item(orders.of, item(roster.order, position)), item(roster.at, position)
        takes = duration(orders, roster, position - 1, position)
        end = max(end, record.release) + takes
        revenue, lost, busy = revenue + record.revenue, lost + loss(record, end), busy + takes
        worth += item(roster.worth, item(roster.order, position))
        here.end, here.worth, here.revenue, here.lost, here.busy = end, worth, revenue, lost, busy
    latest = harmless = 2**60
    for position in range(last, 0, -1):
        record, here = item(orders.of, item(roster.order, position)), item(roster.at, position)
        latest, harmless = min(latest, record.deadline), min(harmless, max(record.due, here.end))
        here.latest, here.harmless = latest, harmless
        takes = here.busy - item(roster.at, position - 1).busy
        latest, harmless = latest - takes, harmless - takes


@inlined
def gain(orders: Orders, roster: Roster, change: Change, price: float, needed: float) -> float:
    """The gain in worth, less lost revenue and the price of busy time; −inf unless feasible and above `needed`."""
    first, stop, last = change[0], change[4], count(roster) + 1
    before, after = item(roster.at, first - 1), item(roster.at, stop)
    busy, worth, previous = (before.busy - after.busy, before.worth - item(roster.at, stop - 1).worth, first - 1)
    for low, high in (change[1], change[2], change[3]):
        if low < high:
            busy += duration(orders, roster, previous, low)
            worth += item(roster.worth, item(roster.order, low))
            if low < last:
                busy += item(roster.at, high - 1).busy - item(roster.at, low).busy
                worth += item(roster.at, high - 1).worth - item(roster.at, low).worth
            previous = high - 1
    busy += duration(orders, roster, previous, stop)
    earliest = before.end + after.busy - before.busy + busy
    # Revenue lost after the change can come back only if that part may move earlier.
    hope = worth - price * busy + item(roster.at, last if earliest < after.end else stop - 1).lost - before.lost
    if hope <= needed or earliest > after.latest:
        return -np.inf
    value: float = worth - price * busy + item(roster.at, stop - 1).lost - before.lost
    hope, order, time = hope - value, item(roster.order, first - 1), before.end
    for low, high in (change[1], change[2], change[3]):
        for position in range(low, high):
            time = finish(orders, order, time, item(roster.order, position))
            order = item(roster.order, position)
            if time > item(orders.of, order).due:
                value -= loss(item(orders.of, order), time)
                if time > item(orders.of, order).deadline or value + hope <= needed:
                    return -np.inf
    for position in range(stop, last):
        time = finish(orders, order, time, item(roster.order, position))
        order, here, lost = (
            item(roster.order, position),
            item(roster.at, position),
            item(roster.at, position - 1).lost,
        )
        if time > here.latest:
            return -np.inf
        if time <= here.harmless and (time >= here.end or lost == item(roster.at, last).lost):
            break
        value += here.lost - lost - loss(item(orders.of, order), time)
        if time > here.end and value <= needed:
            return -np.inf
    return value if value > needed else -np.inf


@kernel
def apply(orders: Orders, roster: Roster, change: Change) -> None:
    """Orders between `first` and `stop` that no block holds become rejected."""
    first, stop, size = change[0], change[4], len(roster.order)
    filled = first
    for low, high in (change[1], change[2], change[3], (stop, count(roster) + 2), (first, size)):
        for position in range(low, high):
            if item(roster.order, position) >= 0:
                roster.spare[np.uint64(filled)] = item(roster.order, position)
                roster.order[np.uint64(position)] = -1
                filled += 1
    for position in range(first, size):
        roster.order[np.uint64(position)] = item(roster.spare, position)
    refresh(orders, roster, first)


@kernel
def load(orders: Orders, roster: Roster, sequence: Ints) -> None:
    """Accept the orders of a feasible sequence, which ends at its first n."""
    n = len(roster.position) - 1
    for order in range(n + 1):
        roster.position[order] = 0
    filled = 1
    for order in sequence:
        roster.order[filled], roster.position[order], filled = order, 1, filled + 1
        if order == n:
            break
    for order in range(n):
        if not roster.position[order]:
            roster.order[filled], filled = order, filled + 1
    refresh(orders, roster, 1)
