"""ATCS, the rule of apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo 1997), randomised."""

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.shared.rng import Stream, uniform
from schedlab_solvers.tardiness.pricing.timeline import Timeline

# Each sequence draws the rule's two look-aheads from these ranges, which cover the values usual for it.
_K1_LOW, _K1_HIGH = 1.0, 10.0  # for the slack, in mean processing times
_K2_LOW, _K2_HIGH = 0.1, 0.7  # for the setup, in mean setups
_TINY = 1e-3  # keeps zero weights and times out of logarithms and divisions


@kernel
def dispatch(line: Timeline, stream: Stream, sequence: Ints, clock: Clock) -> None:
    """Next comes the job with the highest log(w / p) − slack / (k₁ p̄) − setup / (k₂ s̄), plus noise of up to 1."""
    n = len(sequence)
    mean_processing = mean_setup = _TINY
    for job in range(n):
        mean_processing += line.jobs[job].processing / n
        mean_setup += line.setup[job, (job + 1) % n] / n
    slack_scale = (_K1_LOW + (_K1_HIGH - _K1_LOW) * uniform(stream)) * mean_processing
    setup_scale = (_K2_LOW + (_K2_HIGH - _K2_LOW) * uniform(stream)) * mean_setup
    previous, time = n, 0
    for position in range(n):
        if expired(clock):
            return
        chosen, highest = position, -np.inf
        for candidate in range(position, n):
            job = line.jobs[sequence[candidate]]
            slack = max(job.due - job.processing - time, 0)
            priority = uniform(stream) - slack / slack_scale - line.setup[previous, sequence[candidate]] / setup_scale
            ratio = (job.weight + _TINY) / (job.processing + _TINY)
            if priority + ratio - 1 > highest and priority + np.log(ratio) > highest:  # log x ≤ x − 1, and is slower
                chosen, highest = candidate, priority + np.log(ratio)
        sequence[position], sequence[chosen] = sequence[chosen], sequence[position]
        time += line.setup[previous, sequence[position]] + line.jobs[sequence[position]].processing
        previous = sequence[position]
