"""The default for orders: the memetic search on one common sequence, and annealing on a sequence per machine."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from schedlab_instances.model.parameters import Parameter
from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.orders.instance import OrdersInstance
from schedlab_solvers.orders.auto.annealing import Annealer
from schedlab_solvers.orders.auto.timeline import Timeline, new_timeline
from schedlab_solvers.orders.rules import modified_due_date
from schedlab_solvers.orders.schedules import new_best, offer_lanes, one_sequence_suffices, outcome
from schedlab_solvers.sequencing.iterated_search import Search, improve
from schedlab_solvers.sequencing.memetic import Memetic, memetic_parameters
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.shared.incumbent import Incumbent, new_incumbent
from schedlab_solvers.shared.interleaving import interleave
from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.shared.rehearsals import tiny_instance
from schedlab_solvers.shared.rng import Stream, new_stream, next_bits
from schedlab_solvers.solver import FanOut, Outcome, Request, Solver

_PARAMETERS = (
    *memetic_parameters(population=6, kicks=40, reach=150, kick_length=2, kick_gap=12),
    Parameter("separate", "real", 0.8, "the share of the effort spent on a sequence per machine", 0, 0.99),
)
_TRIALS_PER_KICK = 40  # what a kick of the memetic search costs for each order, in annealing trials


def _solve(request: Request[OrdersInstance]) -> Outcome:
    instance, params = request.instance, request.params
    best = new_best(instance, start_clock(request.time_limit))
    common = new_incumbent(instance.n, best.clock)
    annealer = Annealer(instance, best, new_stream(request.seed, -1 - request.stream))
    searching = True

    def construct(line: Timeline, stream: Stream, sequence: Ints) -> Ints:
        """OMDD-S, after the first time with blurred due dates."""
        blur = 0 if np.isinf(common.cost) else 3 * instance.processing.mean()
        noise = np.random.RandomState(next_bits(stream) % 2**32).uniform(-blur, blur, instance.n)
        return modified_due_date(replace(instance, due=instance.due + noise.astype(np.int64)), True, best.clock)

    def evolving() -> Iterator[int]:
        nonlocal searching
        for _ in Memetic(new_timeline(instance), construct, _improve, request, common).generations():
            if common.cost < best.cost:
                offer_lanes(best, instance, common.sequence)
            yield _TRIALS_PER_KICK * instance.n * params["kicks"]
        searching = False

    def annealing() -> Iterator[int]:
        while searching:
            yield annealer.cycle()

    separate = 0 if one_sequence_suffices(instance) else params["separate"]
    for _ in interleave((evolving(), 1 - separate), (annealing(), separate)):
        if best.cost == 0 or not best.clock.remaining:
            break
    return outcome(instance, best, None, common_sequence_objective=common.cost)


@kernel
def _improve(line: Timeline, search: Search, sequence: Ints, kicks: int, best: Incumbent) -> int:
    return improve(line, search, sequence, kicks, best)


AUTO = Solver(
    "orders",
    "auto",
    "Memetic search on a common sequence, and annealing that gives each machine its own",
    _solve,
    _PARAMETERS,
    FanOut.STREAMS,
    tiny_instance,
)
