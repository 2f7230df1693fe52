"""Annealing and ever wider beam searches take turns.

The annealer is good at choosing which jobs are late. What it leaves is how the late jobs interlock across the
machines, where the relaxation is almost exact and so guides a beam well.
"""

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.parallel.instance import ParallelInstance
from schedlab_instances.problems.parallel.traits import traits
from schedlab_solvers.parallel.annealing.cooling import Annealer, anneal, new_annealer
from schedlab_solvers.parallel.identical.beam import Guide, best_list
from schedlab_solvers.parallel.identical.relaxation import (
    SCALE,
    Network,
    detours,
    first_prizes,
    new_network,
    raise_bound,
)
from schedlab_solvers.parallel.plans import Best, is_proved, new_best, offer, outcome_of
from schedlab_solvers.parallel.rounds import Round
from schedlab_solvers.parallel.shop import Shop
from schedlab_solvers.parallel.starts import dealt_out, offer_starts
from schedlab_solvers.shared.rng import Stream, numpy_random, uniform

_MOST_ARCS = 1_500_000  # starts × jobs; a step of the relaxation then takes about a millisecond
_MOST_JOBS = 300
_FIRST_WIDTH, _MOST_WIDTH = 1000, 16_000
_ROUND_SHARE = 0.4  # of the moves, so that there are many turns
_EASED_SHARE = 0.18
_EASED_JOBS = 150  # the first turn's eased rounds have about this many jobs in all
_MOST_EASING = 0.4  # in mean processing times
# A job that waits a mean processing time longer than in the best plan adds a share of the gap to the worry. That
# breaks the ties among jobs that are on time. The share is drawn from this range.
_LEAST_LOYALTY, _MOST_LOYALTY = 0.003, 0.15


def is_list(instance: ParallelInstance) -> bool:
    if not 1 < instance.machines < instance.n <= _MOST_JOBS or not traits(instance) <= {"tardiness", "completion"}:
        return False
    processing = instance.processing[0]
    arcs = (processing.sum() // instance.machines + processing.max()) * instance.n
    return bool(processing.min() > 0 and arcs <= _MOST_ARCS and instance.worst_objective * arcs < 2**48)


def search_lists(instance: ParallelInstance, shop: Shop, best: Best, moves: int, once: bool, stream: Stream) -> int:
    """Returns the number of the annealer's moves."""
    annealer, clock = new_annealer(instance, shop, best, stream), best.clock
    tried = anneal(shop, annealer, best, Round(_ROUND_SHARE * moves, clock.seconds, clock.remaining / 2 + 1e-9))
    if is_proved(best) or not clock.remaining:
        return tried
    network = new_network(shop, instance.processing[0].copy())
    prizes, width = first_prizes(shop, network, _starts(shop, best)), _FIRST_WIDTH
    while not is_proved(best) and clock.remaining:
        bound = raise_bound(shop, network, prizes, int(best.score.objective), clock.within(clock.remaining / 3))
        best.score.bound, prizes = max(best.score.bound, (bound + SCALE - 1) // SCALE), network.prize.astype(float)
        _search_beams(shop, network, bound, width, best, stream)
        if once:
            break
        tried += anneal(shop, annealer, best, _round(_ROUND_SHARE * moves, best))
        for _ in range(1 + _EASED_JOBS * width // _FIRST_WIDTH // shop.n):
            if clock.remaining and not is_proved(best):
                tried += _anneal_eased(instance, shop, annealer, best, _EASED_SHARE * moves)
        width = min(2 * width, _MOST_WIDTH)
    return tried


def _anneal_eased(instance: ParallelInstance, shop: Shop, annealer: Annealer, best: Best, moves: float) -> int:
    """Start anew with all due dates a little later, and then repair the plan for the true ones.

    Plans in which many jobs are only just on time are too rare to be met otherwise.
    """
    eased = shop._replace(jobs=shop.jobs.copy())
    eased.jobs["due"] += 1 + int(uniform(annealer.stream) * _MOST_EASING * instance.processing.mean())
    loose, repaired = new_best(eased, best.clock), new_best(shop, best.clock)
    offer_starts(instance, eased, loose)
    tried = anneal(eased, annealer, loose, _round(moves, best))
    offer(shop, repaired, loose.plan)
    tried += anneal(shop, annealer, repaired, _round(moves / 3, best))
    offer(shop, best, repaired.plan)
    return tried


def _round(moves: float, best: Best) -> Round:
    return Round(moves, best.clock.seconds, best.clock.remaining + 1e-9)


def _search_beams(shop: Shop, network: Network, bound: int, width: int, best: Best, stream: Stream) -> None:
    """Until two in a row find nothing."""
    detour, failures = detours(network), 0
    while failures < 2 and not is_proved(best) and best.clock.remaining:
        before, guide = best.score.objective, _guide(shop, network, detour, bound, best, stream)
        if (jobs := best_list(network, guide, shop.machines, width, best.clock)) is not None:
            offer(shop, best, dealt_out(shop, jobs, best))
        failures = failures + 1 if best.score.objective == before else 0


def _starts(shop: Shop, best: Best) -> Ints:
    schedule = outcome_of(shop, best).schedule
    assert schedule
    return schedule.start[np.argsort(schedule.job)]


def _guide(shop: Shop, network: Network, detour: Ints, bound: int, best: Best, stream: Stream) -> Guide:
    gap = SCALE * (int(best.score.objective) - 1) - bound
    loyalty = _LEAST_LOYALTY * (_MOST_LOYALTY / _LEAST_LOYALTY) ** uniform(stream)
    waited = np.maximum(np.arange(len(detour))[:, None] - _starts(shop, best), 0) / network.processing.mean()
    worry = np.where(detour > gap, 4 * gap, detour + loyalty * gap * np.minimum(waited, 4))
    keys = numpy_random(stream).randint(0, 2**52, shop.n + len(network.onward))
    return Guide(np.minimum(worry, 2**31 - 1).astype(np.int32), gap, keys[: shop.n], keys[shop.n :])
