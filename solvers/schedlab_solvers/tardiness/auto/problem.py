"""Weighted tardiness as a sequencing problem."""

import numpy as np

from schedlab_instances.model.schedule import Floats, Ints
from schedlab_instances.problems.tardiness.instance import TardinessInstance
from schedlab_solvers.sequencing.line import window_setups
from schedlab_solvers.sequencing.problem import SequencingProblem, Window
from schedlab_solvers.sequencing.relaxation import Relaxed, descend_relaxed, likely_setups
from schedlab_solvers.shared.clock import Clock
from schedlab_solvers.shared.records import records
from schedlab_solvers.shared.rng import Stream
from schedlab_solvers.tardiness.auto.dispatching import dispatch
from schedlab_solvers.tardiness.auto.local_search import improve_timeline
from schedlab_solvers.tardiness.pricing.timeline import Timeline, new_timeline, set_due_dates
from schedlab_solvers.tardiness.schedules import completion_times, weighted_tardiness


class Tardiness(SequencingProblem):
    def __init__(self, instance: TardinessInstance) -> None:
        self._instance, self.n = instance, instance.n
        self._mean_processing = float(instance.processing.mean())
        # Where the mean tardiness exceeds a job's length, a short delay hardly changes the problem.
        self.easing_pays_below = float(instance.weight.sum()) * self._mean_processing

    def cost(self, sequence: Ints) -> float:
        return weighted_tardiness(self._instance, sequence)

    def window(self, sequence: Ints, first: int, stop: int, heat: float = 0) -> Window:
        """The line's dummy stands for all later jobs: it has the weight of the late ones, and is always late."""
        instance, jobs, later = self._instance, sequence[first:stop], sequence[stop:]
        ends = completion_times(instance, sequence)
        start = ends[first - 1] if first else 0
        into = instance.setup[sequence[first - 1], jobs] if first else instance.initial_setup[jobs]
        setup = window_setups(instance.setup, jobs, into, instance.setup[jobs, later[0]] if len(later) else 0)
        slack = instance.due[later] - ends[stop:]
        price, end_due = int(instance.weight[later] @ (slack < 0)), 0
        if len(later) and not price:  # then it is due when the first of them would become late
            price = int(instance.weight[later].max())
            end_due = ends[stop] - instance.processing[later[0]] + slack.min() - start
        line = new_timeline(
            setup,
            processing=instance.processing[jobs],
            due=np.append(instance.due[jobs] - start, end_due),
            weight=np.append(instance.weight[jobs], price),
        )
        return Window(line, improve_timeline)

    def relaxed_sequence(self, clock: Clock) -> Ints:
        instance = self._instance
        jobs = records(self.n, opens=0, closes=instance.due, earliness=0, tardiness=instance.weight)
        duration = instance.processing + likely_setups(instance.setup)
        sequence = np.argsort(instance.due, kind="stable")
        cost = instance.weight[sequence] @ np.maximum(duration[sequence].cumsum() - instance.due[sequence], 0)
        return descend_relaxed(Relaxed(jobs, duration, np.zeros(1, np.int64)), sequence, cost, clock)

    def random_sequence(self, line: Timeline, stream: Stream, clock: Clock) -> Ints:
        sequence = np.arange(self.n)
        dispatch(line, stream, sequence, clock)
        return sequence

    def ease(self, line: Timeline, easing: float | Floats) -> None:
        """Delay the due dates by `easing` mean processing times.

        That favours many slightly late jobs over one that is given up, which is where descents tend to end.
        """
        set_due_dates(line, self._instance.due + np.round(easing * self._mean_processing).astype(np.int64))
