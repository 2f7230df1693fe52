"""How an annealer's effort is cut into rounds, each of which cools down once."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from schedlab_solvers.parallel.plans import Best, is_proved
from schedlab_solvers.shared.clock import Clock, elapsed
from schedlab_solvers.shared.jit import inlined

_GROWTH = 1.2  # each round is this much longer than the one before
_FIRST_SHARE = 0.1
_FEW_JOBS = 40  # beyond this, one long round beats several short ones, and the more so the more jobs there are
_MOST_ATTEMPTS = 6


class Round(NamedTuple):
    """It ends after its moves, or with the run's time."""

    moves: float
    begins: float  # in seconds of the run
    seconds: float


def rounds(best: Best, moves: int, once: bool) -> Iterator[Round]:
    """One round of `moves`, or else rounds until the time limit. A proof ends them."""
    return _until_deadlines_are_met(best, moves) if once else _until_the_limit(best, moves)


def _until_deadlines_are_met(best: Best, moves: int) -> Iterator[Round]:
    for attempt in range(_MOST_ATTEMPTS):
        if _goes_on(best) and (attempt == 0 or best.score.overshoot):
            yield Round(moves * _GROWTH**attempt, best.clock.seconds, best.clock.remaining)


def _until_the_limit(best: Best, moves: int) -> Iterator[Round]:
    """A short round gives a fair plan early, and shows how long a move takes."""
    length, planned = moves * _FIRST_SHARE, moves * max(1.0, len(best.plan.order) / _FEW_JOBS) ** 2
    while _goes_on(best):
        began = best.clock.seconds
        yield Round(length, began, best.clock.remaining)
        # A round that would leave too little for another takes it all.
        is_last = (best.clock.seconds - began) * planned / length > best.clock.remaining / 2
        length, planned = math.inf if is_last else planned, planned * _GROWTH


def _goes_on(best: Best) -> bool:
    return best.clock.remaining > 0 and not is_proved(best)


@inlined
def progress(this_round: Round, clock: Clock, moves: int) -> float:
    """From 0 to 1."""
    return max(moves / this_round.moves, (elapsed(clock) - this_round.begins) / this_round.seconds)
