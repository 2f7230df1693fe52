"""The time axis of a Gantt chart: it shrinks long breaks, and shows the dates of the user's table."""

# matplotlib.dates has no types.
# mypy: allow-untyped-calls

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, date2num, num2date

from schedlab_instances.model.named_instance import Units
from schedlab_instances.model.working_time import WorkingTime

# How a tick is labelled when ticks are years, months, days, hours, minutes or seconds apart.
_LABELS = ["%Y", "%b %Y", "%a %d %b", "%H:%M", "%H:%M", "%H:%M:%S"]
_LABELS_OF_FIRSTS = ["%Y", "%b %Y", "%a %d %b", "%a %d %b", "%H:%M", "%H:%M"]  # such as a day's first hour
_CROWDING = 0.4  # breaks are shrunk if they would take more than this share of the chart
_SHRUNK = 0.15  # and then take at most this much room beside the work
_MOST_TICKS = 9


class TimeAxis:
    """From 0 to `span`. Where nights and weekends would crowd out the work, they are drawn narrow."""

    def __init__(self, machines: Sequence[WorkingTime[float]], span: float, units: Units) -> None:
        self._units = units
        any_open = WorkingTime(piece for machine in machines for piece in machine.stretches(0, span)).breaks
        edges = [(0.0, 0.0), *any_open]
        closed = [(end, start) for (_, end), (start, _) in pairwise(edges) if end < start]
        worked = sum(end - start for start, end in any_open)
        self._closed = closed if worked < (1 - _CROWDING) * span else []
        widest = _SHRUNK * worked / max(3, len(closed))
        self._moments = np.array([-1e18, *(edge for pause in self._closed for edge in pause), 1e18])
        saved = np.cumsum([0, *(max(0, end - start - widest) for start, end in self._closed)])
        self._saved = saved.repeat(2)

    def place(self, moment: Any) -> Any:
        """Where on the axis a moment lies, in units of unshrunk time."""
        return moment - np.interp(moment, self._moments, self._saved)

    def moment(self, place: Any) -> Any:
        return place + np.interp(place, self._moments - self._saved, self._saved)

    def shrink_breaks(self, axes: Axes) -> None:
        if self._closed:
            axes.set_xscale("function", functions=(self.place, self.moment))

    def label(self, axes: Axes) -> None:
        """The axis must already have its limits."""
        start, unit = self._units.start, self._units.unit
        text = "time" if start is None else f"time since {start}".replace("0001-01-01 ", "")
        if self._closed:
            axes.set_xticks(self._shift_starts())
        if start is not None and unit is not None and start.date() != datetime.min.date():
            with suppress(OverflowError, ValueError):  # beyond the calendar, the numbers stay
                self._label_dates(axes, start.replace(tzinfo=None), unit)
                text = f"from {start:%a %d %b %Y %H:%M}"
        axes.set_xlabel(text + "; long breaks are drawn narrow" * bool(self._closed))

    def _shift_starts(self) -> list[float]:
        """As many as have room for a label."""
        ticks, room = [0.0], self.place(self._closed[-1][1]) / _MOST_TICKS
        for _, resumes in self._closed:
            if self.place(resumes) - self.place(ticks[-1]) >= room:
                ticks.append(resumes)
        return ticks

    def _label_dates(self, axes: Axes, start: datetime, unit: timedelta) -> None:
        if self._closed:
            ticks = self._shift_starts()
            axes.set_xticks(ticks, [f"{start + tick * unit + timedelta(seconds=1):%a %d %b%n%H:%M}" for tick in ticks])
            return
        first, last = (start + limit * unit for limit in axes.get_xlim())
        locator = AutoDateLocator(minticks=4, maxticks=_MOST_TICKS)
        days = [day for day in locator.tick_values(first, last) if date2num(first) <= day <= date2num(last)]
        formatter = ConciseDateFormatter(locator, formats=_LABELS, zero_formats=_LABELS_OF_FIRSTS)
        axes.set_xticks(
            [(num2date(day).replace(tzinfo=None) - start) / unit for day in days], formatter.format_ticks(days)
        )
