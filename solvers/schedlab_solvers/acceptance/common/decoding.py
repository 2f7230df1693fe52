"""From a permutation of orders to a feasible schedule."""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.acceptance.common.orders import NOISE, Orders, finish, loss
from schedlab_solvers.shared.incumbent import Incumbent, offer
from schedlab_solvers.shared.jit import kernel


class Decoded(NamedTuple):
    accepted: Ints
    ends: Ints
    revenue: float


def decode(orders: Orders, permutation: Ints) -> Decoded:
    """Skip each order that is repeated or would miss its deadline. The permutation ends at its first n, if any."""
    accepted, ends, is_used = np.zeros((3, len(orders.of)), np.int64)
    count, revenue = _decode(orders, np.array(permutation, np.int64), accepted, ends, is_used)
    return Decoded(accepted[:count], ends[:count], revenue)


def offer_permutation(best: Incumbent, orders: Orders, permutation: Ints) -> float:
    """Returns its cost, which is its negated revenue."""
    decoded = decode(orders, permutation)
    if -decoded.revenue < best.cost - NOISE:
        offer(best, np.append(decoded.accepted, len(orders.of) - 1), -decoded.revenue)
    return -decoded.revenue


def by_deadline(orders: Orders) -> Ints:
    return np.argsort(orders.of["deadline"][:-1], kind="stable")


@kernel
def _decode(orders: Orders, permutation: Ints, accepted: Ints, ends: Ints, is_used: Ints) -> tuple[int, float]:
    n = len(orders.of) - 1
    count, time, previous, revenue = 0, 0, n, 0.0
    for order in permutation:
        if order == n:
            break
        end = finish(orders, previous, time, order)
        if end <= orders.of[order].deadline and not is_used[order]:
            accepted[count], ends[count], is_used[order] = order, end, True
            revenue += orders.of[order].revenue - loss(orders.of[order], end)
            count, time, previous = count + 1, end, order
    return count, revenue
