"""How an annealer's effort is cut into rounds, each of which cools down once."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from schedlab_solvers.parallel.plans import Best, is_proved
from schedlab_solvers.shared.clock import Clock, elapsed
from schedlab_solvers.shared.jit import inlined

_GROWTH = 1.5  # a few long rounds beat many short ones, if there is time for them
_PATIENCE = 5  # while hard deadlines are missed, even a single round is followed by ones up to this much longer


class Round(NamedTuple):
    """It ends after its moves, or with the run's time."""

    moves: float
    begins: float  # in seconds of the run
    seconds: float


def rounds(best: Best, moves: int, once: bool) -> Iterator[Round]:
    """One round of `moves`, and unless `once` longer and longer ones, until a proof or the time limit."""
    length = float(moves)
    while (remaining := best.clock.remaining) and not is_proved(best):
        yield Round(length, best.clock.seconds, remaining)
        if once and (best.score.overshoot == 0 or length > _PATIENCE * moves):
            return
        # What is left after one more round would be too short for another, so the next takes it all.
        is_last = best.clock.remaining < 2 * _GROWTH * (remaining - best.clock.remaining)
        length = math.inf if is_last else _GROWTH * length


@inlined
def progress(this_round: Round, clock: Clock, moves: int) -> float:
    """From 0 to 1."""
    return max(moves / this_round.moves, (elapsed(clock) - this_round.begins) / this_round.seconds)
