"""Cost curves: the least cost of some jobs, as a function of the whole time by which they are done.

A curve is a run of linear pieces, each valid from its time until the next one's. The first begins at time 0, the
last is flat, and a record with the time NEVER closes the run. A curve never rises, but it need not be convex.
"""

from typing import Any

import numpy as np

from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import Records, item, records

NEVER = 2**60
IMPOSSIBLE = 2**61  # the cost at times that are too early


def new_pieces(count: int) -> Records:
    """Untouched pages take no memory."""
    return np.empty(count, records(0, time=0, cost=0, slope=0).dtype)


@inlined
def cost_at(piece: Any, time: int) -> int:
    cost: int = piece.cost + piece.slope * (time - piece.time)
    return cost


@inlined
def begin(curve: Records) -> int:
    """Start a curve that is impossible at all times. Like `append` and `close`, returns the new length."""
    first = item(curve, 0)
    first.time, first.cost, first.slope = 0, IMPOSSIBLE, 0
    return 1


@inlined
def append(curve: Records, length: int, time: int, cost: int, slope: int) -> int:
    last = item(curve, length - 1)
    if last.time == time:
        length -= 1
    elif last.slope == slope and cost_at(last, time) == cost:
        return length
    piece = item(curve, length)
    piece.time, piece.cost, piece.slope = time, cost, slope
    return length + 1


@inlined
def close(curve: Records, length: int) -> int:
    item(curve, length).time = NEVER
    return length + 1


@kernel
def piece_at(curve: Records, time: int) -> int:
    index = 0
    while curve[index + 1].time <= time:
        index += 1
    return index


@kernel
def lower_envelope(one: Records, other: Records, delay: int, lower: Records) -> int:
    """Write the lesser of `one` and of `other` delayed. It has at most twice as many pieces as both together."""
    length, time, index, other_index = begin(lower), delay, piece_at(one, delay), 0
    for early in range(index + 1):
        length = append(lower, length, one[early].time, one[early].cost, one[early].slope)
    while time < NEVER:
        piece, rival = item(one, index), item(other, other_index)
        piece_stop, rival_stop = item(one, index + 1).time, item(other, other_index + 1).time + delay
        stop = min(piece_stop, rival_stop)
        cost, slope = cost_at(piece, time), piece.slope
        rival_cost, rival_slope = cost_at(rival, time - delay), rival.slope
        if rival_cost < cost or (rival_cost == cost and rival_slope < slope):
            cost, slope, rival_cost, rival_slope = rival_cost, rival_slope, cost, slope
        length = append(lower, length, time, cost, slope)
        if rival_slope < slope:
            wait = (rival_cost - cost) // (slope - rival_slope) + 1  # until the higher line is the lower one
            if wait < stop - time:
                length = append(lower, length, time + wait, rival_cost + rival_slope * wait, rival_slope)
        index += piece_stop == stop
        other_index += rival_stop == stop
        time = stop
    return close(lower, length)
