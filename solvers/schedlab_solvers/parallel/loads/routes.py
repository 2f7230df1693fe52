"""Each machine's sequence and load, with the changes that the search makes to them."""

from typing import Any, NamedTuple

import numpy as np

from schedlab_instances.model.limits import NEVER
from schedlab_solvers.parallel.plans import Best, Plan, note_improvement
from schedlab_solvers.parallel.shop import NO_JOB, Shop, processing, setup
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import Records, item, records

LONGEST_SETUP = 2**15 - 1


class Routes(NamedTuple):
    """A route's jobs stand at positions 1 to its count. Before and after them stands job n, the idle machine."""

    size: int  # n + 1
    setups: Any  # [(machine × size + predecessor) × size + successor], in 16 bits to stay in the cache
    stops: Records  # [machine × (size + 1) + position]: job, and the setup to the next one
    machines: Records  # [machine]: count, load, weight
    places: Records  # [job]: machine, position


def new_routes(shop: Shop) -> Routes:
    size = shop.n + 1
    return Routes(
        size,
        np.empty(shop.machines * size * size, np.int16),
        records(shop.machines * (size + 1), job=np.int32(shop.n), onward=np.int32(0)),
        records(shop.machines, count=0, load=0, weight=1.0),
        records(shop.n, machine=0, position=0),
    )


@kernel
def fill_setups(shop: Shop, routes: Routes, clock: Clock) -> bool:
    """False if the time ran out."""
    for row in range(shop.machines * routes.size):
        if expired(clock):
            return False
        machine, previous = divmod(row, routes.size)
        for job in range(routes.size):
            pair = previous if previous < shop.n else NO_JOB, job if job < shop.n else NO_JOB
            routes.setups[row * routes.size + job] = setup(shop, machine, *pair)
    return True


@inlined
def stop(routes: Routes, machine: int, position: int) -> Any:
    return item(routes.stops, machine * (routes.size + 1) + position)


@inlined
def leg(routes: Routes, machine: int, previous: int, job: int) -> int:
    return int(np.int64(item(routes.setups, (machine * routes.size + previous) * routes.size + job)))


@kernel
def load(shop: Shop, routes: Routes, plan: Plan) -> None:
    for route in routes.machines:
        route.count, route.weight = 0, 1.0
    for index in range(shop.n):
        route = routes.machines[plan.machine[index]]
        route.count += 1
        stop(routes, plan.machine[index], route.count).job = plan.order[index]
    for machine in range(shop.machines):
        refresh(shop, routes, machine)


@kernel
def refresh(shop: Shop, routes: Routes, machine: int) -> None:
    """After the route's jobs have changed."""
    route = routes.machines[machine]
    stop(routes, machine, route.count + 1).job, route.load = shop.n, 0
    for position in range(route.count + 1):
        this = stop(routes, machine, position)
        this.onward = leg(routes, machine, this.job, stop(routes, machine, position + 1).job)
        route.load += this.onward
        if position:
            route.load += processing(shop, machine, this.job)
            routes.places[this.job].machine, routes.places[this.job].position = machine, position


@inlined
def removal(shop: Shop, routes: Routes, machine: int, position: int) -> tuple[int, int]:
    """The load without the job at `position`, and the setup that then closes the gap."""
    before, this = stop(routes, machine, position - 1), stop(routes, machine, position)
    gap = leg(routes, machine, before.job, stop(routes, machine, position + 1).job)
    freed = processing(shop, machine, this.job) + before.onward + this.onward
    return routes.machines[machine].load - freed + gap, gap


@inlined
def cheapest_place(routes: Routes, machine: int, job: int, first: int, stop_at: int) -> tuple[int, int]:
    """The least setup that the job adds after one of these positions, and that position."""
    least, place = NEVER, first
    for position in range(first, stop_at):
        before = stop(routes, machine, position)
        added = leg(routes, machine, before.job, job) - before.onward
        added += leg(routes, machine, job, stop(routes, machine, position + 1).job)
        least, place = (added, position) if added < least else (least, place)
    return least, place


@inlined
def cheapest_place_without(routes: Routes, machine: int, job: int, position: int, gap: int) -> tuple[int, int]:
    """The same on the whole route, once the job at `position` has left it."""
    before, after = stop(routes, machine, position - 1).job, stop(routes, machine, position + 1).job
    least, place = leg(routes, machine, before, job) + leg(routes, machine, job, after) - gap, position - 1
    earlier, earlier_place = cheapest_place(routes, machine, job, 0, position - 1)
    later, later_place = cheapest_place(routes, machine, job, position + 1, routes.machines[machine].count + 1)
    if earlier < least:
        least, place = earlier, earlier_place
    return (later, later_place - 1) if later < least else (least, place)


@inlined
def remove(routes: Routes, machine: int, position: int) -> None:
    for later in range(position, routes.machines[machine].count):
        stop(routes, machine, later).job = stop(routes, machine, later + 1).job
    routes.machines[machine].count -= 1


@inlined
def insert(routes: Routes, machine: int, after: int, job: int) -> None:
    for later in range(routes.machines[machine].count, after, -1):
        stop(routes, machine, later + 1).job = stop(routes, machine, later).job
    stop(routes, machine, after + 1).job = job
    routes.machines[machine].count += 1


@inlined
def reverse(routes: Routes, machine: int, first: int, last: int) -> None:
    for offset in range((last - first + 1) // 2):
        one, other = stop(routes, machine, first + offset), stop(routes, machine, last - offset)
        one.job, other.job = other.job, one.job


@kernel
def keep_if_better(shop: Shop, routes: Routes, best: Best) -> int:
    """Returns the routes' makespan."""
    makespan = 0
    for route in routes.machines:
        makespan = max(makespan, route.load)
    if shop.makespan_rate * makespan < best.score.objective:
        index = 0
        for machine in range(shop.machines):
            for position in range(1, routes.machines[machine].count + 1):
                best.plan.order[index], best.plan.machine[index] = stop(routes, machine, position).job, machine
                index += 1
        note_improvement(best, 0, shop.makespan_rate * makespan)
    return makespan
