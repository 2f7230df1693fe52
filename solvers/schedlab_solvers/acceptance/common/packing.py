"""From an instance to the orders that searches work on: the same problem, without extreme numbers.

Long stretches in which no order is available are cut out, and tiny amounts of money are scaled up. The invariant
is that each sequence is feasible in both or in neither, and earns the same but for a power of two. Instances
with ordinary numbers are left as they are.
"""

import math
from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_solvers.acceptance.common.orders import NEVER, NOISE, Orders, best_revenues, earliest_ends
from schedlab_solvers.acceptance.common.tolerance import tolerance_of
from schedlab_solvers.shared.clock import Clock, start_clock
from schedlab_solvers.shared.records import Records, records

_SETUPS_PER_CLOCK_READING = 250_000  # a millisecond or two
_OUT_OF_REACH = 100  # times the most that any order can earn; such a revenue would drown the others in sums
_LEAST_TOLERANCE = 1000 * NOISE


class Packed(NamedTuple):
    orders: Orders
    shift: Ints  # by order: its times in the instance are this much later
    doublings: int  # money has been doubled this many times
    promised: float  # as in `Tolerance`, but in the orders' money
    tolerance: float


def pack(instance: AcceptanceInstance, clock: Clock) -> Packed | None:
    """None if the clock ran out, which takes hundreds of orders."""
    orders = _copy(instance, clock)
    if orders is None:
        return None
    of = orders.of[:-1]
    shift = _idle_time_before(of)
    for date in ("release", "due", "deadline"):
        of[date] -= shift
    _drop_revenue_out_of_reach(orders)
    of["weight"] = np.minimum(of["weight"], of["revenue"])  # one tick late loses all either way

    shares, largest = tolerance_of(orders), float(of["revenue"].max()) or 1.0
    doublings = max(0, math.ceil(math.log2(_LEAST_TOLERANCE / shares.searched) - math.log2(largest)))
    for amount in ("revenue", "weight"):
        of[amount] = np.ldexp(of[amount], doublings)
    largest = math.ldexp(largest, doublings)
    return Packed(orders, shift, doublings, shares.promised * largest, shares.searched * largest)


def orders_of(instance: AcceptanceInstance) -> Orders:
    """The packed orders, however long that takes."""
    packed = pack(instance, start_clock(None)._replace(interrupted=np.zeros(1, np.int64)))
    assert packed is not None
    return packed.orders


def _copy(instance: AcceptanceInstance, clock: Clock) -> Orders | None:
    n, rows = instance.n, max(1, _SETUPS_PER_CLOCK_READING // instance.n)
    duration = np.zeros((n + 1, n + 1), np.int64)
    duration[n, :n] = instance.initial_setup + instance.processing
    shortest, longest = duration[n, :n].copy(), duration[n, :n].copy()
    for first in range(0, n, rows):
        if first and not clock.remaining:
            return None
        setups = instance.setup[first : first + rows]
        block = np.add(setups, instance.processing, out=duration[first : first + len(setups), :n])
        np.maximum(longest, block.max(axis=0), out=longest)
        np.fill_diagonal(block[:, first:], NEVER)  # no order follows itself
        np.minimum(shortest, block.min(axis=0), out=shortest)
    np.fill_diagonal(duration[:n, :n], instance.processing)
    given = {name: getattr(instance, name) for name in ("release", "due", "deadline", "revenue", "weight")}
    of = records(n + 1, **given, shortest=shortest, longest=longest)
    of["due"][n] = of["deadline"][n] = NEVER
    return Orders(of, duration)


def _idle_time_before(of: Records) -> Ints:
    """By order, the time before its release that can be cut out, as every earlier order is past its deadline."""
    ranked = np.argsort(of["release"], kind="stable")
    release = of["release"][ranked]
    # One tick of each stretch stays, so that orders which take no time cannot change sides.
    over = np.maximum.accumulate(np.maximum(of["deadline"][ranked], release)) + 1
    idle = release - np.append(0, over[:-1])
    shift = np.empty(len(of), np.int64)
    shift[ranked] = np.cumsum(np.where(idle > of["longest"].sum(), idle, 0))
    return shift


def _drop_revenue_out_of_reach(orders: Orders) -> None:
    """An order that is late even at its earliest may as well be due then, for what it earns then."""
    of, best = orders.of[:-1], best_revenues(orders)
    drowning = of["revenue"] > _OUT_OF_REACH * best.max()
    of["due"][drowning] = np.minimum(earliest_ends(orders), of["deadline"])[drowning]
    of["revenue"][drowning] = best[drowning]
