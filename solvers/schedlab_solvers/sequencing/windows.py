"""Searching a long sequence one window at a time, so that no move costs more than the window is long.

A window is copied out as a small problem, with its own setup matrix and successor lists, which stay in the
processor's cache. The jobs behind it count only through a price on its end. That price is a tangent, and so too
hopeful: a window's new order is kept only if the whole sequence, priced exactly, is no worse.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from schedlab_instances.model.parameters import Params
from schedlab_instances.model.schedule import Ints
from schedlab_solvers.sequencing.problem import SequencingProblem
from schedlab_solvers.shared.clock import Clock
from schedlab_solvers.shared.rng import Stream, below, new_stream, next_bits
from schedlab_solvers.shared.threads import in_threads

# Passes take these multiples of the parameter `window` in turn. Short windows are quick, and long ones hold more
# cheap arcs and longer moves; the mix does better than any one length.
_SCALES = (0.5, 1, 2.5)


class Reordered(NamedTuple):
    first: int
    jobs: Ints


def spans(n: int, params: Params, number: int, stream: Stream) -> list[range]:
    """The windows of the pass with this number, from a random offset on.

    One job stays put between two windows, so that they share no arc and can be searched at the same time.
    """
    length = max(2, round(params["window"] * _SCALES[number % len(_SCALES)]))
    starts = range(-below(stream, length), n, length + 1)  # drawn first, so that a tiny rehearsal compiles `below`
    if length >= n:
        return [range(n)]
    return [span for start in starts if len(span := range(max(start, 0), min(start + length, n))) > 1]


@dataclass
class WindowSearch:
    problem: SequencingProblem
    params: Params
    stream: Stream
    clock: Clock
    threads: int

    def passes(self, sequence: Ints, kicks_per_job: float) -> Iterator[float]:
        """Improve `sequence` in place without end; yields its cost after each pass. The first pass only descends."""
        cost = self.problem.cost(sequence)
        for number in count():
            tasks = self._tasks(sequence, number, kicks_per_job if number else 0)
            for first, jobs in in_threads(tasks, self.threads):
                trial = sequence.copy()
                trial[first : first + len(jobs)] = jobs
                if (trial_cost := self.problem.cost(trial)) <= cost:
                    sequence[:], cost = trial, trial_cost
            yield cost

    def _tasks(self, sequence: Ints, number: int, kicks_per_job: float) -> Iterator[Callable[[], Reordered]]:
        windows = spans(len(sequence), self.params, number, self.stream)
        for span in windows * (self.threads if len(windows) == 1 else 1):  # threads race for a lone window
            if not self.clock.remaining:
                return
            yield self._task(sequence, span, round(kicks_per_job * len(span)))

    def _task(self, sequence: Ints, span: range, kicks: int) -> Callable[[], Reordered]:
        window = self.problem.window(sequence, span.start, span.stop)
        jobs, stream = sequence[span.start : span.stop].copy(), new_stream(next_bits(self.stream))
        return lambda: Reordered(span.start, jobs[window.best_order(self.params, stream, kicks, self.clock)])
