"""One sequence of the orders for all machines, as a sequencing problem."""

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.orders.instance import OrdersInstance
from schedlab_solvers.orders.auto.local_search import improve_timeline
from schedlab_solvers.orders.auto.timeline import Timeline, new_timeline
from schedlab_solvers.orders.rules import earliest_due_date, modified_due_date
from schedlab_solvers.orders.schedules import lane_ends
from schedlab_solvers.sequencing.problem import SequencingProblem, Window
from schedlab_solvers.sequencing.relaxation import Relaxed, descend_relaxed, likely_setups
from schedlab_solvers.shared.clock import Clock
from schedlab_solvers.shared.records import records
from schedlab_solvers.shared.rng import Stream, numpy_random

_BLUR = 3  # how far a random sequence's due dates stray, in mean processing times
_ROWS_PER_LOOK = 1000  # between two looks at the clock


class CommonSequence(SequencingProblem):
    def __init__(self, instance: OrdersInstance, clock: Clock) -> None:
        self._instance, self.n = instance, instance.n
        # A look at all of the largest matrix takes a tenth of a second. Once the time is over, the answer is moot.
        rows = instance.setup.reshape(-1, self.n)
        self.has_setups = any(
            rows[row : row + _ROWS_PER_LOOK].any() for row in range(0, len(rows), _ROWS_PER_LOOK) if clock.remaining
        )

    def cost(self, sequence: Ints) -> float:
        return float(np.maximum(self._ends(sequence).max(axis=0) - self._instance.due[sequence], 0).sum())

    def window(self, sequence: Ints, first: int, stop: int, heat: float = 0) -> Window:
        """Exact without setups, as the later orders then keep their times. Else it ignores the setups at its ends."""
        instance, orders = self._instance, sequence[first:stop]
        free = self._ends(sequence)[:, first - 1] if first else np.zeros(instance.machines, np.int64)
        setups = instance.setup[:, orders[:, None], orders] if self.has_setups else None
        line = new_timeline(instance.processing[:, orders], setups, instance.due[orders], free)
        return Window(line, improve_timeline)

    def relaxed_sequence(self, clock: Clock) -> Ints:
        instance = self._instance
        jobs = records(self.n, opens=0, closes=instance.due, earliness=0, tardiness=1)
        duration = (instance.processing + likely_setups(instance.setup)).T
        sequence = earliest_due_date(instance)
        cost = np.maximum(duration[sequence].cumsum(axis=0).max(axis=1) - instance.due[sequence], 0).sum()
        relaxed = Relaxed(jobs, duration.flatten(), np.zeros(instance.machines, np.int64))
        return descend_relaxed(relaxed, sequence, cost, clock)

    def random_sequence(self, line: Timeline, stream: Stream, clock: Clock) -> Ints:
        """OMDD-S with blurred due dates."""
        blur = _BLUR * self._instance.processing.mean()
        noise = numpy_random(stream).uniform(-blur, blur, self.n)
        return modified_due_date(self._instance, True, clock, due=self._instance.due + noise.astype(np.int64))

    def _ends(self, sequence: Ints) -> Ints:
        return lane_ends(self._instance, np.broadcast_to(sequence, self._instance.processing.shape))
