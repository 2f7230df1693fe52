"""RVND, the randomised variable neighbourhood descent (section 3.3)."""

from schedlab_solvers.sequencing.exchange import apply, is_move
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import allocating_kernel
from schedlab_solvers.shared.rng import Stream, below
from schedlab_solvers.tardiness.ils_rvnd.neighbourhoods import Neighbourhoods, scan
from schedlab_solvers.tardiness.pricing.timeline import Timeline, refresh

Sample = list[tuple[int, int]]  # the lists Δs of section 3.1, as (neighbourhood, change in setups)


@allocating_kernel
def rvnd(line: Timeline, neighbourhoods: Neighbourhoods, stream: Stream, clock: Clock, sample: Sample) -> int:
    """Descend to a local optimum, and return its cost. While learning, `sample` grows."""
    cost = refresh(line, 1)
    pool = neighbourhoods.used  # those not yet tried stand first
    untried = len(pool)
    while untried and cost > 0 and not expired(clock):
        drawn = below(stream, untried)
        move, improvements = scan(line, neighbourhoods, pool[drawn], clock)
        if neighbourhoods.learning:
            for index in range(improvements):
                sample.append((pool[drawn], neighbourhoods.changes[index]))
        if is_move(move):
            apply(line.job, move)
            cost = refresh(line, move.first)
            untried = len(pool)
        else:
            untried -= 1
            pool[drawn], pool[untried] = pool[untried], pool[drawn]
    return cost
