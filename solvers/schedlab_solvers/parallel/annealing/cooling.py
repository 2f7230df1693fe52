"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983), in rounds that each start from the best plan.

The objective's scale differs from shop to shop, so the temperature is not set but steered: it rises or falls to
keep the share of accepted worsening moves on a falling curve.

Three things are charged that the objective lacks, and none affects which plan is kept. Overshooting a hard
deadline has a price, which rises while the plan overshoots and falls while it does not. Work has a price that fades
during a round, since a needless setup costs nothing until the room is missed. And as the makespan is blind to all
machines but one, a round begins by charging the squares of all finishes, and ends on the makespan.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.parallel.instance import ParallelInstance
from schedlab_solvers.parallel.annealing.lanes import Lanes, keep_if_better, load, new_lanes, retime
from schedlab_solvers.parallel.annealing.pricing import apply, price
from schedlab_solvers.parallel.annealing.proposals import draw_blocks, splices
from schedlab_solvers.parallel.annealing.splitting import Splitter, new_splitter, split_anew
from schedlab_solvers.parallel.choices import Choices, machine_choices, usual_waste
from schedlab_solvers.parallel.plans import Best, is_proved
from schedlab_solvers.parallel.rounds import Round, progress
from schedlab_solvers.parallel.shop import Shop
from schedlab_solvers.shared.clock import expired
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import changeable
from schedlab_solvers.shared.rng import Stream, below, uniform

# The share of moves that worsen the plan and are accepted, as a round begins and ends.
_FIRST_SHARE, _LAST_SHARE = 0.1, 0.001
# A round with fewer moves per job could not rebuild what that heat melts, so it begins colder in proportion.
_AMPLE_MOVES, _LEAST_FIRST_SHARE = 25_000, 0.005
_THRIFT = 1.5  # as a round begins, a job's usual waste of work is charged this many temperatures
_STRETCH = 512  # moves between looks at the clock and the thermostat
_STEERING = 0.2  # the most by which the log of the temperature changes after a stretch
_ROUNDING = 1e-6  # a rise below this share of the temperature is none
_PENALTY_STEP = 1.05
_PENALTY_RANGE = 1e4  # how far the price of overshoot may stray either way from the cost of delaying all jobs


class Annealer(NamedTuple):
    lanes: Lanes
    choices: Choices
    splitter: Splitter
    middle: Ints
    stream: Stream
    state: Any  # the temperature, the usual price of overshoot, and the first price of work per degree


def new_annealer(instance: ParallelInstance, shop: Shop, best: Best, stream: Stream) -> Annealer:
    delay = float((shop.jobs["tardiness_rate"] + shop.jobs["completion_rate"]).sum()) / shop.machines
    usual_penalty = delay + shop.makespan_rate + shop.setup_rate + 1
    temperature, thrift = 1 + best.score.objective / shop.n**2, _THRIFT / usual_waste(instance)
    state = changeable(temperature=temperature, usual_penalty=usual_penalty, thrift=thrift)
    lanes = new_lanes(shop)
    lanes.rates.overshoot = usual_penalty
    return Annealer(lanes, machine_choices(instance), new_splitter(instance), np.zeros(shop.n, np.int64), stream, state)


@kernel
def anneal(shop: Shop, annealer: Annealer, best: Best, this_round: Round) -> int:
    """One round. Returns the number of moves tried."""
    lanes, state = annealer.lanes, annealer.state
    load(shop, lanes, best.plan)
    moves, done = 0, 0.0
    while done < 1 and not is_proved(best) and not expired(best.clock):
        _weigh_makespan(shop, lanes, done)
        lanes.rates.work = state.thrift * state.temperature * (1 - done)
        worsened = _try_moves(shop, annealer, best)
        if annealer.splitter.reach:
            one = below(annealer.stream, shop.machines)
            other = (one + 1 + below(annealer.stream, shop.machines - 1)) % shop.machines
            split_anew(shop, lanes, annealer.splitter, one, other, annealer.stream)
            keep_if_better(shop, lanes, best)
        moves += _STRETCH
        done = progress(this_round, best.clock, moves)
        wanted = _STRETCH * _wanted_share(moves / done / shop.n, done)
        # Where few such moves are expected, one stretch says little.
        state.temperature *= math.exp(_STEERING * max(-1.0, (wanted - worsened) / (wanted + 2)))
        state.temperature = min(max(state.temperature, 1e-6), 1e18)
        _weigh_overshoot(shop, lanes, state.usual_penalty)
    return moves


@inlined
def _wanted_share(moves_per_job: float, done: float) -> float:
    first = max(_LEAST_FIRST_SHARE, _FIRST_SHARE * min(1.0, moves_per_job / _AMPLE_MOVES))
    return first * math.pow(_LAST_SHARE / first, done)


@inlined
def _try_moves(shop: Shop, annealer: Annealer, best: Best) -> int:
    """Returns how many of the moves that were made worsened the plan."""
    lanes, middle, stream = annealer.lanes, annealer.middle, annealer.stream
    worsened = 0
    for _ in range(_STRETCH):
        block, other_block = draw_blocks(shop, lanes, annealer.choices, stream)
        one, other = splices(shop, lanes, block, other_block, middle)
        if one.machine < 0:
            continue
        limit = -annealer.state.temperature * math.log(1 - uniform(stream))
        rise = price(shop, lanes, middle, one, other, limit)
        if rise <= limit:
            apply(shop, lanes, middle, one)
            if other.machine != one.machine:
                apply(shop, lanes, middle, other)
            worsened += rise > _ROUNDING * annealer.state.temperature
            keep_if_better(shop, lanes, best)
    return worsened


@inlined
def _weigh_makespan(shop: Shop, lanes: Lanes, done: float) -> None:
    """Both charges rise by the makespan's rate if all machines finish a tick later."""
    finishes = 1
    for machine in range(shop.machines):
        finishes += lanes.totals[machine].finish
    lanes.rates.makespan = shop.makespan_rate * done
    lanes.rates.squared_finish = shop.makespan_rate * (1 - done) / (2 * finishes)


@inlined
def _weigh_overshoot(shop: Shop, lanes: Lanes, usual: float) -> None:
    missed = 0
    for machine in range(shop.machines):
        missed += lanes.totals[machine].overshoot
    penalty = lanes.rates.overshoot * (_PENALTY_STEP if missed else 1 / _PENALTY_STEP)
    lanes.rates.overshoot = min(max(penalty, usual / _PENALTY_RANGE), usual * _PENALTY_RANGE)
    for machine in range(shop.machines):
        if lanes.totals[machine].overshoot:  # its slopes hold the price
            retime(shop, lanes, machine, 1)
