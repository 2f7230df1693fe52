"""ILS-RVND and its filtered variant (Farias, Kramer and Subramanian)."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from schedlab_instances.model.parameters import Parameter, Params
from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.tardiness.instance import TardinessInstance
from schedlab_solvers.shared.clock import expired, start_clock
from schedlab_solvers.shared.incumbent import Incumbent, cost_outcome, new_incumbent, offer
from schedlab_solvers.shared.jit import allocating_kernel, kernel
from schedlab_solvers.shared.moves import copy_into, double_bridge, exchange_adjacent
from schedlab_solvers.shared.rehearsals import tiny_instance
from schedlab_solvers.shared.rng import Stream, new_stream, shuffle
from schedlab_solvers.solver import FanOut, Outcome, Request, Solver
from schedlab_solvers.tardiness.ils_rvnd.descent import NO_FILTER, Descent, descend
from schedlab_solvers.tardiness.timeline import Timeline, new_timeline, refresh, to_schedule

_PARAMETERS = (
    Parameter("restarts", "integer", 20, "independent restarts", 1),
    Parameter("iterations", "size", "4n", "perturbations without improvement that end a restart", 0),
    Parameter("max_block", "integer", 5, "L: blocks of 1 to this many jobs are moved", 1, 100),
    Parameter("swap", "flag", True, "use the swap neighbourhood"),
    # The paper gives no length. With this one the filter skips about as many moves as in its Table 1.
    Parameter("bridge", "size", "0.1n", "the longest block that the double bridge moves", 1),
    Parameter(
        "evaluation", "choice", "bounded", "plain walks every move, to the same result", choices=("bounded", "plain")
    ),
)
_FILTER_PARAMETERS = (
    Parameter("theta", "real", 0.75, "θ: the quantile of improving setup changes that passes the filter", 0, 1),
    Parameter("learning", "real", 0.5, "the first restart's share of the iterations", 0, 1),
)


def learned_threshold(changes: Sequence[int], theta: float) -> int:
    """The value at position ⌊θ × length⌋ of the sorted sample, counted from 1."""
    if not len(changes):
        return NO_FILTER
    # Rounded first: 0.29 × 100 is 28.999... in binary.
    return int(sorted(changes)[max(1, math.floor(round(theta * len(changes), 9))) - 1])


def _solve(request: Request[TardinessInstance]) -> Outcome:
    instance, params = request.instance, request.params
    best = new_incumbent(instance.n, start_clock(request.time_limit))
    line = new_timeline(instance)
    thresholds = request.learned or [NO_FILTER] * (params["max_block"] + 1)
    seen, evaluated = np.zeros((2, len(thresholds)), np.int64)
    changes = np.empty(instance.n**2, np.int64)
    for restart in request.restarts or range(params["restarts"]):
        learns = restart == 0 and "theta" in params
        iterations = int(params["iterations"] * params["learning"]) if learns else params["iterations"]
        # The shares of skipped moves describe the filter, so the learning restart stays out of them.
        counts = (seen.copy(), evaluated.copy()) if learns else (seen, evaluated)
        plain = params["evaluation"] == "plain"
        descent = Descent(_neighbourhoods(params), np.array(thresholds), *counts, changes, plain, learns)
        sample = _restart(line, descent, new_stream(request.seed, restart), iterations, params["bridge"], best)
        if learns:
            kinds, values = np.reshape(sample, (-1, 2)).T
            thresholds = [learned_threshold(values[kinds == k], params["theta"]) for k in range(len(seen))]
        if best.cost == 0 or not best.clock.remaining:
            break
    outcome = cost_outcome(to_schedule(instance, best.sequence), best, None, **_counters(seen, evaluated))
    return replace(outcome, learned=thresholds)


def _neighbourhoods(params: Params) -> Ints:
    return np.arange(0 if params["swap"] else 1, params["max_block"] + 1)


def _counters(seen: Ints, evaluated: Ints) -> dict[str, float]:
    skipped = seen - evaluated
    counters = {"moves": float(seen.sum()), "moves_skipped": float(skipped.sum())}
    for length in np.flatnonzero(seen):
        name = f"block{length}" if length else "swap"
        counters |= {f"{name}_moves": float(seen[length]), f"{name}_moves_skipped": float(skipped[length])}
    return counters


@allocating_kernel
def _restart(
    line: Timeline, descent: Descent, stream: Stream, iterations: int, bridge: int, best: Incumbent
) -> list[int]:
    sample = [0 for _ in range(0)]
    sequence = line.job[1:-1]
    _construct(line, stream)
    kept, kept_cost, idle = sequence.copy(), NO_FILTER, 0
    while True:
        refresh(line, 1)
        cost = descend(line, descent, stream, best.clock, sample)
        idle += 1
        if cost < kept_cost:
            copy_into(kept, sequence)
            kept_cost, idle = cost, 0
            offer(best, kept, float(cost))
        if idle >= iterations or kept_cost == 0 or expired(best.clock):
            return sample
        copy_into(sequence, kept)
        double_bridge(stream, sequence, bridge)


@kernel
def _construct(line: Timeline, stream: Stream) -> None:
    """Randomised insertion: jobs come in random order, each to the place where it adds the least setup."""
    n = len(line.job) - 2
    for job in range(n):
        line.job[job + 1] = job
    shuffle(stream, line.job[1:-1])
    for placed in range(1, n):
        job = line.job[placed + 1]
        place, least = placed + 1, line.setup[line.job[placed], job]
        for position in range(1, placed + 1):
            before, after = line.job[position - 1], line.job[position]
            added = line.setup[before, job] + line.setup[job, after] - line.setup[before, after]
            if added < least:
                place, least = position, added
        exchange_adjacent(line.job, place, placed + 1, placed + 2)


ILS_RVND = Solver(
    "tardiness",
    "ils-rvnd",
    "Iterated local search with randomised neighbourhood descent",
    _solve,
    _PARAMETERS,
    FanOut.RESTARTS,
    tiny_instance,
)
ILS_RVND_FAST = Solver(
    "tardiness",
    "ils-rvnd-fast",
    "ILS-RVND that skips moves whose change in setups exceeds a learned threshold",
    _solve,
    _FILTER_PARAMETERS + _PARAMETERS,
    FanOut.LEARNING_RESTARTS,
    tiny_instance,
)
