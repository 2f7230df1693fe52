"""Searching a long sequence one window at a time, so that no move costs more than the window is long.

A window is copied out as a small problem, with its own setup matrix and successor lists, which stay in the
processor's cache. The jobs behind it count only through a price on its end. That price is a tangent, and so too
hopeful: each new order is priced again in the whole sequence.

The passes form one annealing. While it is hot, a window hands on the order at which its search stopped, better or not.
In the end it hands on its best one, which is kept only if the whole sequence is no worse.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count, takewhile
from typing import NamedTuple

from schedlab_instances.model.parameters import Params
from schedlab_instances.model.schedule import Ints
from schedlab_solvers.sequencing.problem import SequencingProblem
from schedlab_solvers.shared.clock import Clock
from schedlab_solvers.shared.rng import Stream, below, new_stream, next_bits
from schedlab_solvers.shared.threads import in_threads
from schedlab_solvers.solver import AN_INSTANT

# Passes take these multiples of the parameter `window` in turn. Short windows are quick, and long ones hold more
# cheap arcs and longer moves; the mix does better than any one length.
_SCALES = (0.5, 1, 2.5)
_HOT_SHARE, _COOLING = 0.8, 1 / 8  # of an annealing's length; its last temperature over its first
_MOST_LOSS = 0.02  # of the cost, by one hot window; more means that the window's estimates were far off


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

    def anneal(self, sequence: Ints, passes: float) -> Iterator[float]:
        """Improve `sequence` in place, and yield its cost after each pass. The first pass only descends.

        The search cools over these passes or the clock's time, whichever ends first.
        """
        began, seconds = self.clock.seconds, self.clock.remaining
        current, cost = sequence.copy(), self.problem.cost(sequence)
        least = cost
        for number in takewhile(lambda number: number < passes, count()):
            progress = max(number / passes, min(1, (self.clock.seconds - began) / max(seconds, AN_INSTANT)))
            heat = max(0, 1 - progress / _HOT_SHARE) if number else 0
            params = {**self.params, "temperature": self.params["temperature"] * _COOLING**progress}
            for first, jobs in in_threads(self._tasks(current, params, number, heat), self.threads):
                trial = current.copy()
                trial[first : first + len(jobs)] = jobs
                if (trial_cost := self.problem.cost(trial)) <= cost * (1 + _MOST_LOSS if heat else 1):
                    current[:], cost = trial, trial_cost
                if cost <= least:
                    sequence[:], least = current, cost
            yield least

    def _tasks(self, sequence: Ints, params: Params, number: int, heat: float) -> Iterator[Callable[[], Reordered]]:
        windows = spans(len(sequence), params, number, self.stream)
        for span in windows * (self.threads if len(windows) == 1 else 1):  # threads race for a lone window
            if not self.clock.remaining:
                return
            yield self._task(sequence, params, span, len(span) if number else 0, heat)

    def _task(self, sequence: Ints, params: Params, span: range, kicks: int, heat: float) -> Callable[[], Reordered]:
        window = self.problem.window(sequence, span.start, span.stop, heat)
        jobs, stream = sequence[span.start : span.stop].copy(), new_stream(next_bits(self.stream))

        def reorder() -> Reordered:
            found = window.search(params, stream, kicks, self.clock)
            return Reordered(span.start, jobs[found.last if heat else found.best])

        return reorder
