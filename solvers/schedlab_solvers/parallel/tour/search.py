"""Iterated local search from the patched assignment (Martin, Otto and Felten 1991).

A kick exchanges stretches of the tour at random, and a descent repairs it. The result is kept as in simulated
annealing, at a temperature that follows the mean reduced distance of the tour's legs.
"""

import math
from collections.abc import Iterable

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.parallel.instance import ParallelInstance
from schedlab_instances.problems.parallel.traits import traits
from schedlab_solvers.parallel.bounds import least_setups
from schedlab_solvers.parallel.plans import Best, Plan, is_proved, new_plan
from schedlab_solvers.parallel.rounds import Round, progress
from schedlab_solvers.parallel.shop import Shop
from schedlab_solvers.parallel.tour.assignment import assign, new_assignment, patch
from schedlab_solvers.parallel.tour.cities import Cities, cities_of, fill_distances, offer_tour
from schedlab_solvers.parallel.tour.descent import Tour, descend, exchange, list_neighbours, new_tour
from schedlab_solvers.shared.clock import expired
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.rng import Stream, below, uniform

# The temperature, in mean reduced distances. It ends far below 1, as one long leg can dominate the mean.
_FIRST_HEAT, _LAST_HEAT = 5.0, 0.002
_LOCAL_KICK = 30  # the longest stretch that most kicks move
_MOVES_PER_KICK = 20  # a kick and its descent take about as long as this many of an annealer's moves


def is_tour(instance: ParallelInstance) -> bool:
    """Whether the plan with the least total setup is the best."""
    allowed = {"makespan", "setup", "setups", "initial setups", "final setups", "breaks"}
    return instance.machines == 1 and instance.n > 2 and traits(instance) <= allowed


def search_tour(instance: ParallelInstance, shop: Shop, best: Best, rounds: Iterable[Round], stream: Stream) -> int:
    """Returns the number of moves tried."""
    cities = cities_of(instance, least_setups(instance, shop, best.clock)[0][0])
    count, plan = len(cities.ends), new_plan(instance.n)
    distance, order, assignment = np.empty((count, count), np.int64), np.arange(count), new_assignment(count)
    if not fill_distances(shop, cities, distance, best.clock):
        return 0
    if assign(distance, assignment, best.clock.within(best.clock.remaining / 2)):
        if count > instance.n:  # jobs that share a city restrict the problem
            least = int(distance[order, assignment["successor"]].sum())
            makespan = instance.working_time(0).finish(0, least + int(instance.processing.sum()))
            best.score.bound = max(best.score.bound, shop.makespan_rate * makespan + shop.setup_rate * least)
        patch(distance, assignment, order)
        offer_tour(shop, cities, order, plan, best)
    tour = new_tour(order, distance)
    if not list_neighbours(tour, assignment["leaving"].copy(), assignment["entering"].copy(), best.clock):
        return 0
    kept = order.copy()
    return sum(_iterate(shop, cities, tour, kept, plan, best, one, stream) for one in rounds)


@kernel
def _iterate(
    shop: Shop, cities: Cities, tour: Tour, kept: Ints, plan: Plan, best: Best, this_round: Round, stream: Stream
) -> int:
    count, moves, done = len(kept), 0, 0.0
    kept_length = shortest = 2**62
    while done < 1 and not is_proved(best) and not expired(best.clock):
        descend(tour, best.clock)
        if tour.tally.total < shortest:
            shortest = tour.tally.total
            offer_tour(shop, cities, tour.order, plan, best)
        temperature = _FIRST_HEAT * (_LAST_HEAT / _FIRST_HEAT) ** done * shortest / count
        if tour.tally.total - kept_length <= -temperature * math.log(1 - uniform(stream)):
            kept_length = tour.tally.total
            for position in range(count):
                kept[position] = tour.order[position]
        else:
            tour.tally.total = kept_length
            for position in range(count):
                tour.order[position], tour.position[kept[position]] = kept[position], position
        _kick(tour, stream)
        moves += _MOVES_PER_KICK
        done = progress(this_round, best.clock, moves)
    return moves


@inlined
def _kick(tour: Tour, stream: Stream) -> None:
    """Two exchanges near one place, which no single move of the descent undoes."""
    count = len(tour.order)
    longest = (count - 1) // 2 if uniform(stream) < 0.25 else min(_LOCAL_KICK, (count - 1) // 2)
    first = below(stream, count)
    for _ in range(2):
        second = first + 1 + below(stream, longest)
        third = second + 1 + below(stream, longest)
        exchange(tour, tour.order[first % count], tour.order[second % count], tour.order[third % count])
        first += below(stream, longest)
