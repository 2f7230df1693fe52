"""The cheapest way to give each city a successor, and Karp's (1979) patching of its cycles into a tour.

A tour is such an assignment, so its cost bounds every tour. Where many distances are equal, as in most shops,
patching often costs nothing, and the tour is proved optimal at once. The assignment is found by shortest augmenting
paths (Jonker and Volgenant 1987). It is not left to scipy, which gives no duals and cannot be stopped in time.
"""

from schedlab_instances.model.limits import NEVER
from schedlab_instances.model.schedule import Ints
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import Records, records

_NONE = -1


def new_assignment(count: int) -> Records:
    """[city]: its neighbours, the duals of leaving and of entering it, and room for the search."""
    return records(count, successor=_NONE, predecessor=_NONE, leaving=0, entering=0, path=0, via=0, is_reached=False)


@kernel
def assign(distance: Ints, cities: Records, clock: Clock) -> bool:
    """False if the time ran out. Either way, no distance is below the duals of its two ends together."""
    for origin in range(len(cities)):
        if expired(clock):
            return False
        city = _nearest_free_city(distance, cities, origin)
        length = cities[city].path
        cities[origin].leaving += length
        for other in cities:
            if other.is_reached and other.predecessor != _NONE:
                other.entering -= length - other.path
                cities[other.predecessor].leaving += length - other.path
        while city != _NONE:
            via = cities[city].via
            cities[city].predecessor = via
            cities[via].successor, city = city, cities[via].successor
    return True


@inlined
def _nearest_free_city(distance: Ints, cities: Records, origin: int) -> int:
    """Dijkstra's search on reduced distances, from `origin` to a city that has no predecessor yet."""
    for city in cities:
        city.path, city.is_reached = 2 * NEVER, False
    length = 0
    while True:
        nearest, shortest = _NONE, 4 * NEVER
        base = length - cities[origin].leaving
        for index in range(len(cities)):
            city = cities[index]
            if not city.is_reached:
                path = base + distance[origin, index] - city.entering
                if path < city.path:
                    city.path, city.via = path, origin
                if city.path < shortest or (city.path == shortest and city.predecessor == _NONE):
                    nearest, shortest = index, city.path
        cities[nearest].is_reached = True
        if cities[nearest].predecessor == _NONE:
            return nearest
        origin, length = cities[nearest].predecessor, shortest


@kernel
def patch(distance: Ints, cities: Records, tour: Ints) -> None:
    """Join each cycle in turn to that of city 0, by the cheapest exchange of two successors."""
    for city in cities:
        city.is_reached = False
    joined = 0  # `tour` begins with the cities joined so far, in any order
    for start in range(len(cities)):
        cycle_begins, member = joined, start
        while not cities[member].is_reached:
            cities[member].is_reached, tour[joined] = True, member
            joined, member = joined + 1, cities[member].successor
        least, one, other = 4 * NEVER, start, start
        for a in tour[cycle_begins:joined]:
            for b in tour[:cycle_begins]:
                after_a, after_b = cities[a].successor, cities[b].successor
                added = distance[a, after_b] + distance[b, after_a] - distance[a, after_a] - distance[b, after_b]
                if added < least:
                    least, one, other = added, a, b
        cities[one].successor, cities[other].successor = cities[other].successor, cities[one].successor
    for index in range(1, len(tour)):
        tour[index] = cities[tour[index - 1]].successor
