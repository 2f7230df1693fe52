"""Simulated annealing for the least makespan, on the total load and a penalty for overload.

The makespan alone is too flat to guide a search. So each machine is charged its load, and a penalty for what exceeds
the target, which is one tick below the round's best makespan. A plan with no overload is thus a better one. A machine's
penalty grows while it stays overloaded, as in the breakout method (Morris 1993), which drives the excess on to
machines that can shed it.
"""

import math
from collections.abc import Iterable
from itertools import cycle
from typing import NamedTuple

from schedlab_instances.model.limits import NEVER
from schedlab_instances.problems.parallel.instance import ParallelInstance
from schedlab_instances.problems.parallel.traits import traits
from schedlab_solvers.parallel.atcs import mean_setup
from schedlab_solvers.parallel.choices import Choices, draw_machine, machine_choices
from schedlab_solvers.parallel.loads.moves import Terms, relocate, reorder, swap
from schedlab_solvers.parallel.loads.routes import (
    LONGEST_SETUP,
    Routes,
    fill_setups,
    keep_if_better,
    load,
    new_routes,
    stop,
)
from schedlab_solvers.parallel.plans import Best, is_proved
from schedlab_solvers.parallel.rounds import Round, progress
from schedlab_solvers.parallel.shop import Shop, processing
from schedlab_solvers.shared.clock import expired
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.rng import Stream, below, uniform

_MOST_SETUPS = 20_000_000  # 40 MB
# These come from trials on some of Vallada and Ruiz's instances.
_FIRST_HEAT, _LAST_HEAT = 0.145, 0.036  # the temperature, in geometric means of processing and setup time
_PENALTIES = (3.0, 3.0, 8.0, 1.5)  # rounds take turns, as short routes want a harder target than long ones
_MELTING = 0.02  # the share of a round in which the target gives way, as a tight one would hold the old plan fast
_STRETCH = 2048  # moves between changes of the weights
_GROWTH, _DECAY = 0.3, 0.05  # of a weight, after a stretch
_REORDER, _SWAP = 0.2, 0.5  # shares of the moves
_PARTNER_DRAWS = 3
_MOST_THAW = 20.0
_THOROUGH = 32  # one move in this many takes no early exit
_THAW, _REFREEZE = 1.03, 1.2  # the temperature's factor after a stretch with no change of machine, and with one


class _Cooling(NamedTuple):
    first_temperature: float
    last_temperature: float
    penalty: float


def is_about_loads(instance: ParallelInstance) -> bool:
    """Families are left to the general annealer, which moves their jobs together."""
    allowed = {"makespan", "unrelated machines", "restricted machines", "setups", "initial setups", "final setups"}
    has_families = 1 < instance.changeovers.family_setup.shape[1] < instance.n
    fits = instance.machines * instance.n**2 <= _MOST_SETUPS
    if instance.machines == 1 or has_families or not fits or not traits(instance) <= allowed:
        return False
    setups = (instance.changeovers.longest_into(), instance.initial_setup, instance.final_setup)
    return bool(max(times.max() for times in setups) <= LONGEST_SETUP)


def balance(instance: ParallelInstance, shop: Shop, best: Best, rounds: Iterable[Round], stream: Stream) -> int:
    """Returns the number of moves tried."""
    routes = new_routes(shop)
    if not fill_setups(shop, routes, best.clock):
        return 0
    times = float(instance.processing[instance.eligible].mean()), mean_setup(instance)
    scale = math.sqrt(max(times) * max(min(times), max(times) / 20))
    choices, moves = machine_choices(instance), 0
    for this_round, penalty in zip(rounds, cycle(_PENALTIES)):
        cooling = _Cooling(_FIRST_HEAT * scale, _LAST_HEAT * scale, penalty)
        moves += _anneal(shop, routes, choices, cooling, best, this_round, stream)
    return moves


@kernel
def _anneal(
    shop: Shop, routes: Routes, choices: Choices, cooling: _Cooling, best: Best, this_round: Round, stream: Stream
) -> int:
    load(shop, routes, best.plan)
    moves, done, thaw, shortest = 0, 0.0, 1.0, NEVER
    while done < 1 and not is_proved(best) and not expired(best.clock):
        temperature = thaw * cooling.first_temperature ** (1 - done) * cooling.last_temperature**done
        if done < _MELTING:
            shortest = keep_if_better(shop, routes, best) + 2
        target, is_frozen = shortest - 1, True
        for move in range(_STRETCH):
            terms = Terms(target, cooling.penalty, -temperature * math.log(1 - uniform(stream)), move % _THOROUGH > 0)
            job = below(stream, shop.n)
            machine = routes.places[job].machine
            if _try_move(shop, routes, choices, terms, job, stream):
                shortest = min(shortest, keep_if_better(shop, routes, best))
                is_frozen = is_frozen and routes.places[job].machine == machine
        thaw = min(thaw * _THAW, _MOST_THAW) if is_frozen else max(1.0, thaw / _REFREEZE)
        _reweigh(routes, target)
        moves += _STRETCH
        done = progress(this_round, best.clock, moves)
    return moves


@inlined
def _try_move(shop: Shop, routes: Routes, choices: Choices, terms: Terms, job: int, stream: Stream) -> bool:
    kind = uniform(stream)
    machine, position = routes.places[job].machine, routes.places[job].position
    target = draw_machine(choices, job, stream)
    if target == machine:
        return kind < _REORDER and reorder(shop, routes, terms, machine, position - (kind < _REORDER / 2))
    if kind > _SWAP or routes.machines[target].count == 0:
        return relocate(shop, routes, terms, job, target)
    # Of a few jobs on the other machine, the one that loses least by leaving it.
    partner, least_loss = job, NEVER // 2
    for _ in range(_PARTNER_DRAWS):
        other = int(stop(routes, target, 1 + below(stream, routes.machines[target].count)).job)
        loss = processing(shop, machine, other) - processing(shop, target, other)
        partner, least_loss = (other, loss) if loss < least_loss else (partner, least_loss)
        if least_loss <= processing(shop, machine, job) - processing(shop, target, job) + terms.allowance:
            break
    return partner != job and swap(shop, routes, terms, job, partner)


@inlined
def _reweigh(routes: Routes, target: int) -> None:
    """The weights keep a mean of 1."""
    total = 0.0
    for route in routes.machines:
        route.weight *= 1 + _GROWTH * (route.load > target)
        route.weight += _DECAY * (1 - route.weight)
        total += route.weight
    for route in routes.machines:
        route.weight *= len(routes.machines) / total
