"""The randomised earliest-window rule of GTSPR (section 4.5), which also starts the population of `auto`."""

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.shared.records import Records
from schedlab_solvers.shared.rng import Stream, below


@kernel
def construct(jobs: Records, stream: Stream, sequence: Ints, gamma: float, clock: Clock) -> None:
    """Each position takes a random job whose window opens by E_min + γ (E_max − E_min), of those left."""
    n = len(sequence)
    for position in range(n):
        if expired(clock):
            return
        earliest, latest = 2**62, -(2**62)
        for job in sequence[position:]:
            earliest, latest = min(earliest, jobs[job].opens), max(latest, jobs[job].opens)
        candidates = position
        for other in range(position, n):
            if jobs[sequence[other]].opens <= earliest + gamma * (latest - earliest):
                sequence[candidates], sequence[other] = sequence[other], sequence[candidates]
                candidates += 1
        chosen = position + below(stream, candidates - position)
        sequence[position], sequence[chosen] = sequence[chosen], sequence[position]
