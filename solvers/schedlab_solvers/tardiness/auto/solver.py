"""The default for tardiness: the memetic search, started from a dispatching rule."""

from dataclasses import replace
from functools import partial

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.tardiness.instance import TardinessInstance
from schedlab_solvers.sequencing.evolution import LARGEST_POPULATION
from schedlab_solvers.sequencing.iterated_search import Search, improve
from schedlab_solvers.sequencing.memetic import Easing, Memetic, memetic_parameters
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.shared.incumbent import Incumbent, cost_outcome, new_incumbent
from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.shared.rehearsals import tiny_instance
from schedlab_solvers.shared.rng import Stream, uniform
from schedlab_solvers.solver import FanOut, Outcome, Request, Solver
from schedlab_solvers.tardiness.timeline import Timeline, new_timeline, to_schedule

_FEW_JOBS = 100


def _solve(request: Request[TardinessInstance]) -> Outcome:
    if request.instance.n <= _FEW_JOBS and not request.instance.setup.any():
        # Here a descent undoes nearly every kick, so crossovers are the better use of the time.
        population = min(4 * request.params["population"], LARGEST_POPULATION)
        request = replace(
            request, params={**request.params, "population": population, "kicks": 1 + request.params["kicks"] // 40}
        )
    instance = request.instance
    best = new_incumbent(instance.n, start_clock(request.time_limit))
    line = new_timeline(instance)
    # Where the mean tardiness exceeds a job's length, a short delay hardly changes the problem.
    easing = Easing(partial(_postpone, line, instance), instance.weight.sum() * instance.processing.mean())
    generations = Memetic(line, _dispatch, _improve, request, best, easing).run()
    return cost_outcome(to_schedule(instance, best.sequence), best, generations=generations)


def _postpone(line: Timeline, instance: TardinessInstance, easing: float) -> None:
    """Delay all due dates by `easing` mean processing times.

    That favours many slightly late jobs over one that is given up, which is where descents tend to end.
    """
    line.jobs["due"][: instance.n] = instance.due + round(easing * instance.processing.mean())


@kernel
def _improve(line: Timeline, search: Search, sequence: Ints, kicks: int, best: Incumbent) -> int:
    return improve(line, search, sequence, kicks, best)


@kernel
def _dispatch(line: Timeline, stream: Stream, sequence: Ints) -> Ints:
    """Order `sequence` by apparent tardiness cost with setups (Lee et al. 1997), with random look-aheads."""
    n = len(sequence)
    mean_processing = mean_setup = 1e-9
    for job in range(n):
        mean_processing += line.jobs[job].processing / n
        mean_setup += line.setup[job, (job + 1) % n] / n
    slack_scale = (1 + 9 * uniform(stream)) * mean_processing
    setup_scale = (0.1 + 0.6 * uniform(stream)) * mean_setup
    previous, time = n, 0
    for position in range(n):
        chosen, highest = position, -np.inf
        for candidate in range(position, n):
            job = sequence[candidate]
            slack = max(line.jobs[job].due - line.jobs[job].processing - time, 0)
            priority = uniform(stream) - slack / slack_scale - line.setup[previous, job] / setup_scale
            ratio = (line.jobs[job].weight + 1e-3) / (line.jobs[job].processing + 1e-3)
            if priority + ratio - 1 > highest and priority + np.log(ratio) > highest:  # log x ≤ x − 1
                chosen, highest = candidate, priority + np.log(ratio)
        sequence[position], sequence[chosen] = sequence[chosen], sequence[position]
        time += line.setup[previous, sequence[position]] + line.jobs[sequence[position]].processing
        previous = sequence[position]
    return sequence


AUTO = Solver(
    "tardiness",
    "auto",
    "Memetic search with block exchanges of any length, priced in constant time",
    _solve,
    memetic_parameters(),
    FanOut.STREAMS,
    tiny_instance,
)
