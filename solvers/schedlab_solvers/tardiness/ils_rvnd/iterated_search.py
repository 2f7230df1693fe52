"""One restart of the iterated local search (section 3.3): construct, then descend and perturb in turn."""

from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.incumbent import Incumbent, offer
from schedlab_solvers.shared.jit import allocating_kernel, kernel
from schedlab_solvers.shared.moves import copy_into, double_bridge, exchange_adjacent
from schedlab_solvers.shared.rng import Stream, shuffle
from schedlab_solvers.tardiness.ils_rvnd.descent import Sample, rvnd
from schedlab_solvers.tardiness.ils_rvnd.neighbourhoods import Neighbourhoods
from schedlab_solvers.tardiness.pricing.timeline import Timeline


@allocating_kernel
def iterated_search(
    line: Timeline, neighbourhoods: Neighbourhoods, stream: Stream, iterations: int, bridge: int, best: Incumbent
) -> Sample:
    """Search until `iterations` perturbations in a row (I_ILS) have not improved. Returns what was learned."""
    sample = [(0, 0) for _ in range(0)]  # an empty list whose type numba can tell
    sequence = line.job[1:-1]
    _construct(line, stream, best.clock)
    kept_cost = rvnd(line, neighbourhoods, stream, best.clock, sample)
    kept = sequence.copy()
    offer(best, kept, float(kept_cost))
    failures = 0
    while failures < iterations and kept_cost > 0 and not expired(best.clock):
        copy_into(sequence, kept)
        double_bridge(stream, sequence, bridge)
        cost = rvnd(line, neighbourhoods, stream, best.clock, sample)
        failures += 1
        if cost < kept_cost:
            copy_into(kept, sequence)
            kept_cost, failures = cost, 0
            offer(best, kept, float(cost))
    return sample


@kernel
def _construct(line: Timeline, stream: Stream, clock: Clock) -> None:
    """Randomised insertion: jobs come in random order, each to the place where it adds the least setup."""
    n = len(line.job) - 2
    for job in range(n):
        line.job[job + 1] = job
    shuffle(stream, line.job[1:-1])
    for placed in range(1, n):
        if expired(clock):
            return
        job = line.job[placed + 1]
        place, least = placed + 1, line.setup[line.job[placed], job]
        for position in range(1, placed + 1):
            before, after = line.job[position - 1], line.job[position]
            added = line.setup[before, job] + line.setup[job, after] - line.setup[before, after]
            if added < least:
                place, least = position, added
        exchange_adjacent(line.job, place, placed + 1, placed + 2)
