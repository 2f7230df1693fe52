"""Due windows as a sequencing problem."""

import math
from itertools import pairwise

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.due_windows.instance import DueWindowsInstance
from schedlab_solvers.due_windows.auto.local_search import improve_timeline
from schedlab_solvers.due_windows.construction import construct
from schedlab_solvers.due_windows.timeline import Timeline, new_timeline
from schedlab_solvers.due_windows.timing import idle_times, new_timer, time_packed, time_sequence
from schedlab_solvers.sequencing.line import window_setups
from schedlab_solvers.sequencing.problem import SequencingProblem, Window
from schedlab_solvers.sequencing.relaxation import LEAST_GAIN, Relaxed, likely_setups, reinsert_all
from schedlab_solvers.shared.clock import Clock
from schedlab_solvers.shared.records import records
from schedlab_solvers.shared.rng import Stream, uniform
from schedlab_solvers.tardiness.auto.local_search import improve_timeline as improve_packed
from schedlab_solvers.tardiness.pricing.timeline import new_timeline as new_packed_timeline

# A random sequence draws γ up to this, but so that it chooses among no more than about this many jobs.
_LARGEST_GAMMA, _MOST_CHOICES = 0.3, 20
_LONGEST_TIMED = 100  # a move costs the square of a timed window's length
_CHEAP_SHARE = 0.08  # due windows leave each job few neighbours to choose from, so it pays more setup than otherwise
# Shorter setups pay only once a job that was sent away comes back. So a hot search puts up to this many mean weights
# of tardiness on a window's end, beyond its true price.
_HASTE = 4
_REACH_AMID_IDLE_TIME = 12  # where the machine has time to spare, every job runs near its due window


class DueWindows(SequencingProblem):
    def __init__(self, instance: DueWindowsInstance) -> None:
        self._instance, self._jobs, self.n = instance, new_timer(instance).jobs, instance.n

    def cost(self, sequence: Ints) -> float:
        return float(time_sequence(new_timer(self._instance), sequence))

    def whole(self) -> Window:
        setup = window_setups(self._instance.setup, np.arange(self.n), 0, 0)
        return Window(new_timeline(setup, self._jobs.copy()), improve_timeline)

    def window(self, sequence: Ints, first: int, stop: int, heat: float = 0) -> Window:
        """The earlier jobs keep their times. The line's dummy stands for the later ones.

        Timing each move is slow. So a window that is long, or has no idle time, is searched without that: each job
        takes the pause before it along, and the whole sequence is timed afresh afterwards.
        """
        instance, timer, inside = self._instance, new_timer(self._instance), sequence[first:stop]
        time_sequence(timer, sequence)
        idle = idle_times(timer)
        ends = timer.packed + idle
        into = instance.setup[sequence[first - 1], inside] if first else 0
        out_of = instance.setup[inside, sequence[stop]] if stop < self.n else 0
        setup = window_setups(instance.setup, inside, into, out_of)
        jobs = timer.jobs[np.append(inside, self.n)]
        if stop < self.n:
            pushed = stop + np.flatnonzero(idle[stop:] == idle[stop - 1])  # follow the window without a pause
            price = self._price_of_delay(sequence[pushed], ends[pushed])
            price += round(heat * _HASTE * instance.tardiness_weight.mean())
            # Without a price they gain nothing from an earlier start, but may lose from a later one.
            jobs["closes"][-1] = 0 if price else ends[stop] - instance.processing[sequence[stop]]
            jobs["tardiness"][-1] = price or instance.tardiness_weight[sequence[stop]]
        start, pauses = ends[first - 1] if first else 0, np.diff(idle, prepend=0)[first:stop]
        is_timed = len(inside) <= _LONGEST_TIMED and pauses[1:].any()
        if not is_timed:
            start += pauses[0]
            jobs["processing"][1:-1] += pauses[1:]
        jobs["opens"] -= start
        jobs["closes"] -= start
        if is_timed:
            return Window(new_timeline(setup, jobs), improve_timeline, _REACH_AMID_IDLE_TIME)
        late, early = (jobs["closes"], jobs["tardiness"]), (jobs["opens"], jobs["earliness"])
        return Window(new_packed_timeline(setup, jobs["processing"], *late, *early), improve_packed)

    def _price_of_delay(self, jobs: Ints, ends: Ints) -> int:
        """What it costs to delay these jobs by an instant, if it would also save to bring them forward."""
        instance = self._instance
        late = instance.tardiness_weight[jobs] @ (ends > instance.window_end[jobs])
        early = instance.earliness_weight[jobs] @ (ends <= instance.window_start[jobs])
        return max(0, int(late - early))

    def relaxed_sequence(self, clock: Clock) -> Ints:
        """Time the sequence, and reinsert jobs within each run that has no idle time, in turn."""
        instance, timer = self._instance, new_timer(self._instance)
        duration = instance.processing + likely_setups(instance.setup, _CHEAP_SHARE)
        dates = {name: timer.jobs[name][:-1] for name in ("opens", "closes", "earliness", "tardiness")}
        relaxed = Relaxed(records(self.n, **dates), duration, np.zeros(1, np.int64))
        sequence = np.argsort(instance.window_start + instance.window_end, kind="stable")
        before = math.inf
        while True:
            timer.packed[:] = duration[sequence].cumsum()
            cost = time_packed(timer, sequence)
            if cost >= (1 - LEAST_GAIN) * before:
                return sequence
            before, idle = cost, idle_times(timer)
            starts = timer.packed + idle - duration[sequence]
            for first, stop in pairwise([0, *(np.flatnonzero(np.diff(idle)) + 1), self.n]):
                # A run may slide if it holds most jobs: the few that it could then meet matter little.
                run, slides = sequence[first:stop], bool(2 * (stop - first) > self.n)
                reinsert_all(relaxed, run, run.copy(), starts[first], slides, clock)
                if not clock.remaining:
                    return sequence

    def random_sequence(self, line: Timeline, stream: Stream, clock: Clock) -> Ints:
        sequence = np.arange(self.n)
        construct(self._jobs, stream, sequence, uniform(stream) * min(_LARGEST_GAMMA, _MOST_CHOICES / self.n), clock)
        return sequence
