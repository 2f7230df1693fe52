"""A prefix's cost function (see `timing`) as a sorted list of kinks, which can be stored and searched."""

from typing import Any

from schedlab_solvers.shared.jit import inlined
from schedlab_solvers.shared.records import Records, item, records

Function = tuple[int, int]  # the number of kinks in the working list, and the least cost


def new_working_list(n: int) -> Records:
    return records(2 * n + 4, offset=0, weight=0)


def new_archive(n: int) -> Records:
    """Room for the functions of all prefixes. An entry sums the weights and moments up to its kink."""
    return records((n + 2) * (n + 3), offset=0, weight=0, moment=0)


@inlined
def append_job(kinks: Records, function: Function, job: Any, end: int) -> Function:
    """Extend the prefix by a job whose packed end is `end`."""
    size, cost = _insert(kinks, function[0], job.opens - end, job.earliness), function[1]
    closes, absorbed = max(0, job.closes - end), 0
    cost += job.tardiness * max(0, end - job.closes)
    while size and absorbed < job.tardiness and item(kinks, size - 1).offset > closes:
        top = item(kinks, size - 1)
        taken = min(top.weight, job.tardiness - absorbed)
        cost, absorbed = cost + taken * (top.offset - closes), absorbed + taken
        top.weight -= taken
        size -= top.weight == 0
    return _insert(kinks, size, closes, absorbed), cost


@inlined
def _insert(kinks: Records, size: int, offset: int, weight: int) -> int:
    if offset <= 0 or weight == 0:
        return size
    hole = size
    while hole and item(kinks, hole - 1).offset > offset:
        item(kinks, hole).offset, item(kinks, hole).weight = (
            item(kinks, hole - 1).offset,
            item(kinks, hole - 1).weight,
        )
        hole -= 1
    item(kinks, hole).offset, item(kinks, hole).weight = offset, weight
    return size + 1


@inlined
def priced_minimum(kinks: Records, function: Function, price: int) -> int:
    """The least of cost + price × idle time."""
    size, cost = function
    while size and price:
        size -= 1
        taken = min(item(kinks, size).weight, price)
        cost, price = cost + taken * item(kinks, size).offset, price - taken
    return cost


@inlined
def store(archive: Records, first: int, kinks: Records, size: int) -> None:
    """Entry `first` stays empty, as the sum of nothing."""
    weight = moment = 0
    for index in range(-1, size):
        if index >= 0:
            weight += item(kinks, index).weight
            moment += item(kinks, index).weight * item(kinks, index).offset
        entry = item(archive, first + 1 + index)
        entry.offset, entry.weight, entry.moment = (item(kinks, index).offset if index >= 0 else 0, weight, moment)


@inlined
def restore(archive: Records, first: int, kinks: Records, size: int) -> None:
    for index in range(size):
        entry = item(archive, first + 1 + index)
        item(kinks, index).offset = entry.offset
        item(kinks, index).weight = entry.weight - item(archive, first + index).weight


@inlined
def stored_surcharge(archive: Records, first: int, size: int, price: int) -> int:
    """By how much `priced_minimum` of a stored function exceeds its least cost, in O(log n)."""
    top = item(archive, first + size)
    untouched = top.weight - price
    if untouched <= 0:
        return int(top.moment)
    while size > 1:
        half = size >> 1
        first += half if item(archive, first + half).weight < untouched else 0
        size -= half
    entry = item(archive, first + 1)
    return int(top.moment - entry.moment + (entry.weight - untouched) * entry.offset)


@inlined
def stored_pressure(archive: Records, first: int, size: int, idle: int) -> int:
    """What the prefix would save from one more unit of idle time than `idle`."""
    total, size = item(archive, first + size).weight, size + 1
    while size > 1:
        half = size >> 1
        first += half if item(archive, first + half).offset <= idle else 0
        size -= half
    return int(total - item(archive, first).weight)
