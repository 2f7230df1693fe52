"""Time on a machine that pauses: work stops when a break begins, and goes on when it ends."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from typing import Generic, TypeVar

Time = TypeVar("Time", int, float)


class WorkingTime(Generic[Time]):
    """Converts between clock time and the time that a machine has been open since time 0."""

    def __init__(self, breaks: Iterable[Sequence[Time]] = ()) -> None:
        """`breaks` holds (start, end) pairs in any order. Those that overlap or touch become one."""
        self.breaks: list[tuple[Time, Time]] = []
        for start, end in sorted((start, end) for start, end in breaks if start < end):
            if self.breaks and start <= self.breaks[-1][1]:
                self.breaks[-1] = (self.breaks[-1][0], max(end, self.breaks[-1][1]))
            else:
                self.breaks.append((start, end))
        self._starts: list[Time] = [start for start, _ in self.breaks]
        # For each break: the length of all breaks before it, and the open time before it.
        self._paused: list[Time] = [0]
        for start, end in self.breaks:
            self._paused.append(self._paused[-1] + (end - start))
        self._opened: list[Time] = [start - self._paused[index] for index, start in enumerate(self._starts)]

    def open_until(self, moment: Time) -> Time:
        """The working time from 0 to `moment`."""
        begun = bisect_right(self._starts, moment)
        if begun and moment < self.breaks[begun - 1][1]:
            return self._opened[begun - 1]
        return moment - self._paused[begun]

    def finish(self, begin: Time, work: Time) -> Time:
        """When `work` is done that begins at `begin`."""
        if work == 0:
            return begin
        opened = self.open_until(begin) + work
        return opened + self._paused[bisect_left(self._opened, opened)]

    def latest_begin(self, end: Time, work: Time) -> Time:
        """The last moment at which `work` can begin and be done by `end`."""
        if work == 0:
            return end
        opened = self.open_until(end) - work
        return opened + self._paused[bisect_right(self._opened, opened)]

    def stretches(self, begin: Time, end: Time) -> list[tuple[Time, Time]]:
        """The parts of the span from `begin` to `end` that lie outside the breaks."""
        parts: list[tuple[Time, Time]] = []
        first = max(0, bisect_right(self._starts, begin) - 1)
        for pause, resume in self.breaks[first : bisect_left(self._starts, end)]:
            if begin < pause:
                parts.append((begin, pause))
            begin = max(begin, resume)
        if begin < end:
            parts.append((begin, end))
        return parts
