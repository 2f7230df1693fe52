"""The jobs of one machine as the cities of a tour. City 0 is the machine's state before and after them."""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.limits import NEVER
from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.parallel.instance import ParallelInstance
from schedlab_solvers.parallel.plans import Best, Plan, offer
from schedlab_solvers.parallel.shop import NO_JOB, Shop, setup
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import kernel

# A family is seldom worth visiting more often than this, as a cheap way between two others.
_CITIES_PER_FAMILY = 3


class Cities(NamedTuple):
    """A city is a run of jobs that are alike in all their setups. Most are a single job."""

    jobs: Ints  # city c holds jobs[ends[c - 1] : ends[c]]
    ends: Ints


def cities_of(instance: ParallelInstance, least_entry: Ints) -> Cities:
    """Jobs share a city only if staying in their family is no dearer than any way into it."""
    family, family_setup, own_setup = instance.changeovers
    likeness = np.stack([family, instance.initial_setup[0] - own_setup, instance.final_setup[0]])
    jobs = np.lexsort(likeness)
    opens_group = np.append(True, np.diff(likeness[:, jobs]).any(axis=0))
    rank = np.arange(instance.n) - np.maximum.accumulate(np.where(opens_group, np.arange(instance.n), 0))
    stays_together = (family_setup[0].diagonal() <= least_entry)[family[jobs]]
    starts = np.flatnonzero((rank < _CITIES_PER_FAMILY) | ~stays_together)
    return Cities(jobs, np.append(starts, instance.n))


@kernel
def fill_distances(shop: Shop, cities: Cities, distance: Ints, clock: Clock) -> bool:
    """False if the time ran out."""
    for origin in range(len(distance)):
        if expired(clock):
            return False
        previous = cities.jobs[cities.ends[origin] - 1] if origin else NO_JOB
        distance[origin, 0] = setup(shop, 0, previous, NO_JOB)
        for city in range(1, len(distance)):
            distance[origin, city] = setup(shop, 0, previous, cities.jobs[cities.ends[city - 1]])
        distance[origin, origin] = NEVER
    return True


@kernel
def offer_tour(shop: Shop, cities: Cities, tour: Ints, plan: Plan, best: Best) -> None:
    home = 0
    while tour[home] != 0:
        home += 1
    filled = 0
    for offset in range(1, len(tour)):
        city = tour[(home + offset) % len(tour)]
        for index in range(cities.ends[city - 1], cities.ends[city]):
            plan.order[filled] = cities.jobs[index]
            filled += 1
    offer(shop, best, plan)
