"""What a change to a schedule gains. Most changes are turned down in constant time, from the sums by position."""

import numpy as np

from schedlab_solvers.acceptance.annealing.priced_schedule import Change, PricedSchedule, accepted_count, duration
from schedlab_solvers.acceptance.common.orders import Orders, finish, loss
from schedlab_solvers.shared.jit import inlined
from schedlab_solvers.shared.records import item


@inlined
def gain(orders: Orders, schedule: PricedSchedule, change: Change, price: float, needed: float) -> float:
    """The gain in worth, less lost revenue and the price of busy time; −inf unless feasible and above `needed`."""
    first, stop, last = change.replaced.first, change.replaced.stop, accepted_count(schedule) + 1
    before, after = item(schedule.at, first - 1), item(schedule.at, stop)
    lost_in_replaced = item(schedule.at, stop - 1).lost

    # The best case: no order of the blocks is late or waits for its release.
    added_busy, added_worth = _added_busy_and_worth(orders, schedule, change)
    earliest = before.end + after.busy - before.busy + added_busy
    # Revenue lost behind the change can come back only if that part may move earlier.
    recoverable = item(schedule.at, last).lost if earliest < after.end else lost_in_replaced
    at_best = added_worth - price * added_busy + recoverable - before.lost
    if at_best <= needed or earliest > after.latest:
        return -np.inf

    # The blocks, order by order.
    value: float = added_worth - price * added_busy + lost_in_replaced - before.lost
    hope_behind = at_best - value
    order, time = item(schedule.order, first - 1), before.end
    for block in (change.front, change.middle, change.back):
        for position in range(block.first, block.stop):
            time = finish(orders, order, time, item(schedule.order, position))
            order = item(schedule.order, position)
            if time > item(orders.of, order).due:
                value -= loss(item(orders.of, order), time)
                if time > item(orders.of, order).deadline or value + hope_behind <= needed:
                    return -np.inf

    # The orders behind the change, until the shift in time makes no more difference.
    for position in range(stop, last):
        time = finish(orders, order, time, item(schedule.order, position))
        order, here = item(schedule.order, position), item(schedule.at, position)
        lost_so_far = item(schedule.at, position - 1).lost
        if time > here.latest:
            return -np.inf
        if time <= here.harmless and (time >= here.end or lost_so_far == item(schedule.at, last).lost):
            break
        value += here.lost - lost_so_far - loss(item(orders.of, order), time)
        if time > here.end and value <= needed:
            return -np.inf
    return value if value > needed else -np.inf


@inlined
def _added_busy_and_worth(orders: Orders, schedule: PricedSchedule, change: Change) -> tuple[int, float]:
    first, stop, last = change.replaced.first, change.replaced.stop, accepted_count(schedule) + 1
    busy = item(schedule.at, first - 1).busy - item(schedule.at, stop).busy
    worth = item(schedule.at, first - 1).worth - item(schedule.at, stop - 1).worth
    previous = first - 1
    for block in (change.front, change.middle, change.back):
        if block.first < block.stop:
            busy += duration(orders, schedule, previous, block.first)
            worth += item(schedule.worth, item(schedule.order, block.first))
            if block.first < last:  # a rejected order comes alone, and has no sums
                busy += item(schedule.at, block.stop - 1).busy - item(schedule.at, block.first).busy
                worth += item(schedule.at, block.stop - 1).worth - item(schedule.at, block.first).worth
            previous = block.stop - 1
    return busy + duration(orders, schedule, previous, stop), worth
