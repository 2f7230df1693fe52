"""Three moves. Each is made if it raises the charge by no more than an allowance, or else given up early.

A machine is charged its load, and more for each tick of it above the target. The early exits assume that a job adds
no negative setup where it is inserted, which holds for all but a few places in a good route. So that
those are found too, some moves do without them.
"""

from typing import NamedTuple

from schedlab_instances.model.limits import NEVER
from schedlab_solvers.parallel.loads.routes import (
    Routes,
    cheapest_place,
    cheapest_place_without,
    insert,
    leg,
    refresh,
    removal,
    remove,
    reverse,
    stop,
)
from schedlab_solvers.parallel.shop import Shop, processing
from schedlab_solvers.shared.jit import inlined

_MOST_FIRST_LEGS = 6  # that a reordering follows up, which keeps it linear in the route's length


class Terms(NamedTuple):
    target: int
    penalty: float  # for a tick above the target, on a machine of weight 1
    allowance: float
    is_hasty: bool  # whether the early exits are taken


@inlined
def charge(routes: Routes, terms: Terms, machine: int, load: int) -> float:
    value: float = load + terms.penalty * routes.machines[machine].weight * max(0, load - terms.target)
    return value


@inlined
def _most_for(routes: Routes, terms: Terms, one: int, other: int) -> float:
    """What the two machines may be charged after the move."""
    now = charge(routes, terms, one, routes.machines[one].load) + charge(
        routes, terms, other, routes.machines[other].load
    )
    return now + terms.allowance


@inlined
def relocate(shop: Shop, routes: Routes, terms: Terms, job: int, target: int) -> bool:
    """Move the job to its cheapest place on another machine."""
    source, position = routes.places[job].machine, routes.places[job].position
    most = _most_for(routes, terms, source, target)
    most -= charge(routes, terms, source, removal(shop, routes, source, position)[0])
    load = routes.machines[target].load + processing(shop, target, job)
    if terms.is_hasty and charge(routes, terms, target, load) > most:
        return False
    added, place = cheapest_place(routes, target, job, 0, routes.machines[target].count + 1)
    if charge(routes, terms, target, load + added) > most:
        return False
    remove(routes, source, position)
    insert(routes, target, place, job)
    refresh(shop, routes, source)
    refresh(shop, routes, target)
    return True


@inlined
def swap(shop: Shop, routes: Routes, terms: Terms, job: int, partner: int) -> bool:
    """Two jobs change machines, and each takes the cheapest place on its new one."""
    one, position = routes.places[job].machine, routes.places[job].position
    other, other_position = routes.places[partner].machine, routes.places[partner].position
    most = _most_for(routes, terms, one, other)
    load, gap = removal(shop, routes, one, position)
    other_load, other_gap = removal(shop, routes, other, other_position)
    load, other_load = load + processing(shop, one, partner), other_load + processing(shop, other, job)
    # At best, each newcomer takes the place of the setup across the gap.
    least_other = charge(routes, terms, other, other_load - other_gap)
    if terms.is_hasty and charge(routes, terms, one, load - gap) + least_other > most:
        return False
    added, place = cheapest_place_without(routes, one, partner, position, gap)
    most -= charge(routes, terms, one, load + added)
    if terms.is_hasty and least_other > most:
        return False
    added, other_place = cheapest_place_without(routes, other, job, other_position, other_gap)
    if charge(routes, terms, other, other_load + added) > most:
        return False
    remove(routes, one, position)
    insert(routes, one, place, partner)
    remove(routes, other, other_position)
    insert(routes, other, other_place, job)
    refresh(shop, routes, one)
    refresh(shop, routes, other)
    return True


@inlined
def reorder(shop: Shop, routes: Routes, terms: Terms, machine: int, a: int) -> bool:
    """The best exchange of two adjacent stretches that replaces the setup after position `a`.

    The route is read as a ring. The setups after a, b and c give way to a → b + 1, b → c + 1 and c → a + 1.
    """
    route = routes.machines[machine]
    ring = route.count + 1
    rate = 1 + terms.penalty * route.weight * (route.load > terms.target)
    most = terms.allowance / rate
    start, after_a = stop(routes, machine, a), stop(routes, machine, a + 1).job
    least, best_b, best_c, followed = NEVER, 0, 0, 0
    for step_b in range(1, ring - 1):
        b = _wrap(a + step_b, ring)
        rise = leg(routes, machine, start.job, stop(routes, machine, b + 1).job) - start.onward
        if terms.is_hasty and rise > most:
            continue
        second = stop(routes, machine, b)
        for step_c in range(step_b + 1, ring):
            c = _wrap(a + step_c, ring)
            third = stop(routes, machine, c)
            total = rise - second.onward + leg(routes, machine, second.job, stop(routes, machine, c + 1).job)
            total += leg(routes, machine, third.job, after_a) - third.onward
            least, best_b, best_c = (total, b, c) if total < least else (least, best_b, best_c)
        followed += 1
        if followed == _MOST_FIRST_LEGS:
            break
    if least > most:
        return False
    first, last = min(a, best_b, best_c), max(a, best_b, best_c)
    middle = a + best_b + best_c - first - last
    reverse(routes, machine, first + 1, middle)
    reverse(routes, machine, middle + 1, last)
    reverse(routes, machine, first + 1, last)
    refresh(shop, routes, machine)
    return True


@inlined
def _wrap(position: int, ring: int) -> int:
    return position - ring if position >= ring else position
