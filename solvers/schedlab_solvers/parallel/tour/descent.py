"""Local search for asymmetric tours: two adjacent stretches change places, so that no leg is reversed.

That replaces three legs. As in Kanellakis and Papadimitriou (1980), the first two new legs lead to near neighbours
and must leave a gain, and only cities beside a recent change are looked at.
"""

from typing import Any, NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import changeable

_NEIGHBOURS = 10


class Tour(NamedTuple):
    order: Ints
    position: Ints  # [city]
    distance: Ints
    nearest: Ints  # [city]: the closest successors, closest first
    pending: Ints  # a stack of the cities to look at
    is_pending: Any
    spare: Ints
    tally: Any  # the total distance, and the height of the stack


def new_tour(order: Ints, distance: Ints) -> Tour:
    """With every city pending, and its neighbours still to be listed."""
    count = len(order)
    tally = changeable(total=distance[order, np.roll(order, -1)].sum(), height=count)
    nearest = np.zeros((count, min(_NEIGHBOURS, count - 1)), np.int64)
    return Tour(order, np.argsort(order), distance, nearest, order.copy(), np.ones(count, bool), order.copy(), tally)


@kernel
def list_neighbours(tour: Tour, leaving: Ints, entering: Ints, clock: Clock) -> bool:
    """By reduced distance, which says more about good legs and changes all tours alike. False if time ran out."""
    count, most = tour.nearest.shape
    for city in range(count):
        if expired(clock):
            return False
        distance, nearest = tour.distance[city], tour.nearest[city]
        tour.tally.total -= leaving[city] + entering[city]
        for listed in range(count):
            # Counting on from the city spreads ties over all neighbours.
            other = (city + 1 + listed) % count
            distance[other] -= leaving[city] + entering[other]
            rank = min(listed, most)
            while rank > 0 and distance[other] < distance[nearest[rank - 1]]:
                if rank < most:
                    nearest[rank] = nearest[rank - 1]
                rank -= 1
            if rank < most:
                nearest[rank] = other
    return True


@kernel
def descend(tour: Tour, clock: Clock) -> None:
    looks = 0
    while tour.tally.height and (looks % 64 or not expired(clock)):
        tour.tally.height -= 1
        city = tour.pending[tour.tally.height]
        tour.is_pending[city] = False
        _improve_at(tour, city)
        looks += 1


@kernel
def exchange(tour: Tour, a: int, b: int, c: int) -> None:
    """The stretch after city a up to b changes places with that after b up to c."""
    distance, count = tour.distance, len(tour.order)
    after_a, after_b, after_c = _after(tour, a), _after(tour, b), _after(tour, c)
    tour.tally.total += distance[a, after_b] + distance[b, after_c] + distance[c, after_a]
    tour.tally.total -= distance[a, after_a] + distance[b, after_b] + distance[c, after_c]
    for city in (a, b, c, after_a, after_b, after_c):
        if not tour.is_pending[city]:
            tour.is_pending[city], tour.pending[tour.tally.height] = True, city
            tour.tally.height += 1
    # Any two of the three stretches may change places, so the longest stays where it is.
    while _steps(tour, c, a) < max(_steps(tour, a, b), _steps(tour, b, c)):
        a, b, c = b, c, a
    begin, first_length, length = tour.position[a] + 1, _steps(tour, a, b), _steps(tour, a, c)
    for offset in range(length):
        tour.spare[offset] = tour.order[_wrap(begin + _wrap(offset + first_length, length), count)]
    for offset in range(length):
        position = _wrap(begin + offset, count)
        tour.order[position], tour.position[tour.spare[offset]] = tour.spare[offset], position


@inlined
def _improve_at(tour: Tour, a: int) -> None:
    distance, after_a = tour.distance, _after(tour, a)
    for after_b in tour.nearest[a]:
        gain = distance[a, after_a] - distance[a, after_b]
        if gain <= 0:
            return
        b = _before(tour, after_b)
        gain += distance[b, after_b]
        for after_c in tour.nearest[b]:
            if gain <= distance[b, after_c]:
                break
            c = _before(tour, after_c)
            is_in_order = _steps(tour, a, b) < _steps(tour, a, c)
            if is_in_order and gain - distance[b, after_c] + distance[c, after_c] > distance[c, after_a]:
                exchange(tour, a, b, c)
                return


@inlined
def _wrap(position: int, count: int) -> int:
    return position - count if position >= count else position


@inlined
def _after(tour: Tour, city: int) -> int:
    following: int = tour.order[_wrap(tour.position[city] + 1, len(tour.order))]
    return following


@inlined
def _before(tour: Tour, city: int) -> int:
    preceding: int = tour.order[tour.position[city] - 1]
    return preceding


@inlined
def _steps(tour: Tour, origin: int, city: int) -> int:
    return _wrap(tour.position[city] - tour.position[origin] + len(tour.order), len(tour.order))
