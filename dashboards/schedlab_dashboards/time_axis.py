"""The time axis of a Gantt chart: plain numbers, or the dates and clock times of the user's table."""

# matplotlib.dates has no types.
# mypy: allow-untyped-calls

from contextlib import suppress
from datetime import datetime

from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, date2num, num2date

from schedlab_instances.model.named_instance import Units

# How a tick is labelled when ticks are years, months, days, hours, minutes or seconds apart.
_LABELS = ["%Y", "%b %Y", "%a %d %b", "%H:%M", "%H:%M", "%H:%M:%S"]
_LABELS_OF_FIRSTS = ["%Y", "%b %Y", "%a %d %b", "%a %d %b", "%H:%M", "%H:%M"]  # such as a day's first hour


def label_time(axes: Axes, units: Units) -> None:
    """The axis must already have its limits, in the table's unit."""
    if units.start is None or units.unit is None:
        axes.set_xlabel("time")
        return
    axes.set_xlabel(f"time since {units.start}".replace("0001-01-01 ", ""))
    start, unit = units.start.replace(tzinfo=None), units.unit
    if start.date() == datetime.min.date():  # a time of day, with no date
        return
    with suppress(OverflowError, ValueError):  # beyond the calendar, the numbers stay
        left, right = axes.get_xlim()
        locator = AutoDateLocator(minticks=4, maxticks=9)
        first, last = start + left * unit, start + right * unit
        ticks = locator.tick_values(first, last)
        ticks = [tick for tick in ticks if date2num(first) <= tick <= date2num(last)]
        formatter = ConciseDateFormatter(locator, formats=_LABELS, zero_formats=_LABELS_OF_FIRSTS)
        places = [(num2date(tick).replace(tzinfo=None) - start) / unit for tick in ticks]
        axes.set_xticks(places, formatter.format_ticks(ticks))
        axes.set_xlabel(f"from {start:%a %d %b %Y %H:%M}")
