"""The Lagrangian relaxation of "each job exactly once" (Tanaka and Araki 2008).

Each job has a prize, and each machine by itself takes the cheapest path through time, with jobs left out or
repeated, though not twice in a row. For any prizes, m such paths and the sum of the prizes bound every plan. The paths
keep to what holds for some optimal plan, in which each job in turn goes to the machine that is free first: no job
starts after the mean load of the others, and no machine stops more than one job short of another.

Costs are whole multiples of 1 / SCALE, so the bound is exact.
"""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Floats, Ints
from schedlab_solvers.parallel.shop import Shop
from schedlab_solvers.shared.clock import Clock
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import Records, item, records

SCALE = 256
BARRED = 2**59
_STOP = -1
_MOST_STEPS = 1500
_MEMORY = 0.95  # the share of the direction that is kept from step to step, as one path says little
_PATIENCE, _SHRINK, _GROW = 25, 0.7, 1.1  # the step shrinks after so many failures, and grows with each success


class Network(NamedTuple):
    processing: Ints
    cost: Ints  # [start, job]; BARRED where the job cannot start
    first_stop: int  # the least load of a machine
    prize: Ints  # [job]
    onward: Ints  # [time]: the cheapest path from there
    paths: Records  # [time]: that path's first job, and the cost and first job of the cheapest with another one


def new_network(shop: Shop, processing: Ints) -> Network:
    work, longest = int(processing.sum()), int(processing.max())
    starts = np.arange(work // shop.machines + 1)[:, None]
    ends = starts + processing
    cost = shop.jobs["tardiness_rate"] * np.maximum(ends - shop.jobs["due"], 0) + shop.jobs["completion_rate"] * ends
    cost = np.where(starts * shop.machines <= work - processing, SCALE * cost, BARRED)
    first_stop = (work - (shop.machines - 1) * longest) // shop.machines
    times = len(cost) + longest
    paths = records(times, first=_STOP, other_cost=0, other_first=_STOP)
    return Network(processing, cost, first_stop, np.zeros(shop.n, np.int64), np.zeros(times, np.int64), paths)


def first_prizes(shop: Shop, network: Network, starts: Ints) -> Floats:
    """What each job costs in a good plan: its own cost, and the delay that it causes to those after it."""
    ends = starts + network.processing
    slopes = shop.jobs["completion_rate"] + shop.jobs["tardiness_rate"] * (ends > shop.jobs["due"])
    delayed = (starts[:, None] < starts) @ slopes / shop.machines
    own = network.cost[np.minimum(starts, len(network.cost) - 1), range(shop.n)]
    prizes: Floats = np.where(own < BARRED, own, 0) + SCALE * network.processing * delayed
    return prizes


def raise_bound(shop: Shop, network: Network, prizes: Floats, objective: int, clock: Clock) -> int:
    """The volume algorithm (Barahona and Anbil 2000). It leaves the best prizes in the network, and their bound."""
    visits = np.zeros(shop.n, np.int64)

    def bound_at(trial: Floats) -> int:
        network.prize[:] = np.clip(trial, -4 * SCALE * objective, 4 * SCALE * objective)
        _cheapest_paths(network, visits)
        return int(shop.machines * network.onward[0] + network.prize.sum())

    highest = bound_at(prizes)
    direction, step, failures = 1.0 - shop.machines * visits, 0.1, 0
    for _ in range(_MOST_STEPS):
        if highest > SCALE * (objective - 1) or not clock.remaining or not direction.any():
            break
        push = direction * network.processing  # a prize is mostly paid for time, so long jobs need long steps
        trial = prizes + step * (SCALE * objective - highest) / (direction @ push) * push
        bound = bound_at(trial)
        direction = _MEMORY * direction + (1 - _MEMORY) * (1 - shop.machines * visits)
        if bound > highest:
            prizes, highest, step, failures = trial, bound, min(2.0, step * _GROW), 0
        elif (failures := failures + 1) % _PATIENCE == 0:
            step *= _SHRINK
    return bound_at(prizes)


def detours(network: Network) -> Ints:
    """[time, job]: the least by which starting the job then or later is dearer than the cheapest path from there."""
    starts = np.arange(len(network.cost))[:, None]
    rise = network.cost - network.prize + network.onward[starts + network.processing] - network.onward[starts]
    least: Ints = np.minimum.accumulate(np.maximum(rise, 0)[::-1])[::-1]
    return least


@kernel
def _cheapest_paths(network: Network, visits: Ints) -> None:
    """Fill `onward` and `paths`, and count each job's visits on the cheapest path from time 0."""
    for time in range(len(network.cost) - 1, -1, -1):
        costs, first, other_first = network.cost[time], _STOP, _STOP
        least = other_least = 0 if time >= network.first_stop else BARRED
        for job in range(len(costs)):
            end, own = time + item(network.processing, job), item(costs, job) - item(network.prize, job)
            if own + item(network.onward, end) < other_least:
                cost = own + _cheapest_after(network, end, job)[0]
                if cost < least:
                    least, first, other_least, other_first = cost, job, least, first
                elif cost < other_least:
                    other_least, other_first = cost, job
        path = network.paths[time]
        network.onward[time], path.first, path.other_cost, path.other_first = least, first, other_least, other_first
    visits[:] = 0
    time, job = 0, network.paths[0].first
    while job != _STOP:
        visits[job] += 1
        time += network.processing[job]
        job = _cheapest_after(network, time, job)[1]


@inlined
def _cheapest_after(network: Network, time: int, job: int) -> tuple[int, int]:
    """The cost and the first job of the cheapest path from `time` that does not begin with `job`."""
    path = item(network.paths, time)
    return (path.other_cost, path.other_first) if path.first == job else (item(network.onward, time), path.first)
