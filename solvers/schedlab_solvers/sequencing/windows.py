"""Searching a long sequence one window at a time, so that no move costs more than the window is long.

A window is copied out as a small problem, with its own setup matrix and successor lists, which stay in the
processor's cache. The jobs behind it count only through a price on its end. That price is a tangent, and so too
hopeful: each new order is priced again in the whole sequence.

The passes form one annealing. While it is hot, a window hands on the order at which its search stopped, better or not.
In the end it hands on its best one, which is kept only if the whole sequence is no worse.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import count, takewhile
from threading import Lock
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


class _Priced(NamedTuple):
    sequence: Ints  # never changed, so that any thread may read it
    cost: float


def spans(n: int, params: Params, number: int, stream: Stream) -> list[range]:
    """The windows of the pass with this number, from a random offset on.

    One job stays put between two windows, so that they share no arc and can be searched at the same time.
    """
    length = max(2, round(params["window"] * _SCALES[number % len(_SCALES)]))
    starts = range(-below(stream, length), n, length + 1)  # drawn first, so that a tiny rehearsal compiles `below`
    if length >= n:
        return [range(n)]
    return [span for start in starts if len(span := range(max(start, 0), min(start + length, n))) > 1]


class _Walk:
    """The sequence that an annealing is at, and its best one. Each thread cuts out its window at the last moment."""

    def __init__(self, problem: SequencingProblem, start: Ints, clock: Clock) -> None:
        self._problem, self._clock, self._lock = problem, clock, Lock()
        self._current = self.best = _Priced(start.copy(), problem.cost(start))

    def reorder(self, span: range, heat: float, params: Params, stream: Stream, has_kicks: bool) -> None:
        before, inside = self._current.sequence, slice(span.start, span.stop)
        window = self._problem.window(before, span.start, span.stop, heat)
        found = window.search(params, stream, len(span) if has_kicks else 0, self._clock)
        with self._lock:
            trial = self._current.sequence.copy()
            trial[inside] = before[inside][found.last if heat else found.best]
            if (cost := self._problem.cost(trial)) <= self._current.cost * (1 + _MOST_LOSS if heat else 1):
                self._current = _Priced(trial, cost)
            if self._current.cost <= self.best.cost:
                self.best = self._current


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
        walk = _Walk(self.problem, sequence, self.clock)
        for number in takewhile(lambda number: number < passes, count()):
            progress = max(number / passes, min(1, (self.clock.seconds - began) / max(seconds, AN_INSTANT)))
            heat = max(0, 1 - progress / _HOT_SHARE) if number else 0
            params = {**self.params, "temperature": self.params["temperature"] * _COOLING**progress}
            windows = spans(len(sequence), params, number, self.stream)
            tasks = (
                partial(walk.reorder, span, heat, params, new_stream(next_bits(self.stream)), has_kicks=number > 0)
                for span in windows * (self.threads if len(windows) == 1 else 1)  # threads race for a lone window
                if self.clock.remaining
            )
            list(in_threads(tasks, self.threads))
            sequence[:] = walk.best.sequence
            yield walk.best.cost
