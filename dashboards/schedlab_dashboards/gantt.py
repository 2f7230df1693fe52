"""A schedule as a Gantt chart, with its setups, breaks, windows and rejected orders."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from schedlab_dashboards.drawing import COLOURS, canvas, export, short, svg
from schedlab_dashboards.time_axis import TimeAxis
from schedlab_instances.model.job_dates import JobOutline
from schedlab_instances.model.named_instance import Units
from schedlab_instances.model.working_time import WorkingTime

_BREAK_FILL = "#efe8d8"
_FILLS = {"setup": "#b0b0b0", "on time": COLOURS[0], "late": COLOURS[1], "early": COLOURS[4]}
_MOST_LABELS = 110
_CHARACTERS_ACROSS = 110
Bar = tuple[float, float, float]  # row, from, to


class Operation(NamedTuple):
    job: int  # counted from 1, as is the machine
    machine: int
    start: float
    end: float
    setup: float


class Gantt(NamedTuple):
    title: str
    operations: Sequence[Operation]
    jobs: Sequence[JobOutline]
    machines: Sequence[str]
    breaks: Sequence[Sequence[Sequence[float]]] = ()  # for each machine, (start, end) pairs
    units: Units = Units()

    def draw(self, form: str = "svg") -> bytes:
        """One machine gets a row for each job, so that windows show; several get a row each."""
        by_job = len(self.machines) == 1
        height = 0.16 * min(len(self.jobs), _MOST_LABELS) if by_job else 0.4 * (len(self.machines) + 1)
        with canvas(1.4 + height) as figure:
            axes, time_axis = figure.subplots(), self._time_axis()
            time_axis.shrink_breaks(axes)
            (self._rows_of_jobs if by_job else self._rows_of_machines)(axes)
            axes.autoscale_view()
            self._draw_breaks(axes, by_job)
            time_axis.label(axes)
            figure.suptitle(short(self.title, 100), size=10.5)
            axes.grid(axis="x")
            figure.legend(loc="outside lower center", ncols=8, fontsize=8.5)
            return svg(figure).encode() if form == "svg" else export(figure, form)

    def _timeliness(self) -> dict[int, str]:
        timeliness = {}
        for operation in sorted(self.operations, key=lambda operation: operation.end):
            dates = self.jobs[operation.job - 1]
            is_late = dates.due is not None and operation.end > dates.due
            is_early = dates.opens is not None and operation.end < dates.opens
            timeliness[operation.job] = "late" if is_late else "early" if is_early else "on time"
        return timeliness

    def _working_times(self) -> list[WorkingTime[float]]:
        return [WorkingTime(breaks) for breaks in self.breaks or [()] * len(self.machines)]

    def _time_axis(self) -> TimeAxis:
        span = max((operation.end for operation in self.operations), default=0)
        return TimeAxis(self._working_times(), span, self.units)

    def _draw_work(self, axes: Axes, rows: Sequence[int]) -> None:
        """Setups and jobs, in pieces where a break interrupts them."""
        timeliness, working_times = self._timeliness(), self._working_times()
        bars: dict[str, list[Bar]] = {label: [] for label in _FILLS}
        for row, one in zip(rows, self.operations, strict=True):
            working = working_times[one.machine - 1]
            setup = working.stretches(working.latest_begin(one.start, one.setup), one.start)
            bars["setup"] += [(row, *piece) for piece in setup]
            bars[timeliness[one.job]] += [(row, *piece) for piece in working.stretches(one.start, one.end)]
        has_due_dates = any(job.due is not None for job in self.jobs)
        for label, fill in _FILLS.items():
            _bars(axes, bars[label], label if has_due_dates or label == "setup" else "job", fill)

    def _draw_breaks(self, axes: Axes, across_all_rows: bool) -> None:
        """Behind the work, and only as far as the chart reaches."""
        left, right = axes.get_xlim()
        middle, height = ((len(self.jobs) - 1) / 2, len(self.jobs) + 1) if across_all_rows else (0, 1)
        bars = [
            (middle + machine, start, min(end, right))
            for machine, breaks in enumerate(self.breaks)
            for start, end in breaks
            if start < right
        ]
        _bars(axes, bars, "break", _BREAK_FILL, height, zorder=0.4)
        axes.set_xlim(left, right)

    def _rows_of_jobs(self, axes: Axes) -> None:
        accepted = [operation.job for operation in sorted(self.operations, key=lambda operation: operation.start)]
        rejected = sorted(set(range(1, len(self.jobs) + 1)) - set(accepted))
        row_of = {job: row for row, job in enumerate(accepted + rejected)}
        dated = [(row, self.jobs[job - 1]) for job, row in row_of.items()]
        allowed = [(row, job.release or 0, job.deadline) for row, job in dated if job.deadline is not None]
        _bars(axes, [bar for bar in allowed if bar[0] < len(accepted)], "release to deadline", "#e3eef6")
        _bars(axes, [bar for bar in allowed if bar[0] >= len(accepted)], "rejected", "#f6d9cc")
        windows = [(row, job.opens, job.due) for row, job in dated if job.opens is not None and job.due is not None]
        _bars(axes, windows, "due window", "#bfe5d8")
        self._draw_work(axes, [row_of[operation.job] for operation in self.operations])
        if due := [(job.due, row) for row, job in dated if job.due is not None]:
            axes.plot(*zip(*due, strict=True), "k|", markersize=7 if len(dated) <= _MOST_LABELS else 2, label="due")
        names = [short(job.name, 30) + " (rejected)" * (row >= len(accepted)) for row, job in dated]
        shown = range(len(names) if len(names) <= _MOST_LABELS else 0)
        axes.set_yticks(shown, names[: len(shown)], size=7.5)
        axes.set(ylim=(len(names) - 0.3, -0.7), ylabel="job")

    def _rows_of_machines(self, axes: Axes) -> None:
        self._draw_work(axes, [operation.machine - 1 for operation in self.operations])
        span, working_times = max(operation.end for operation in self.operations), self._working_times()
        time_axis = self._time_axis()
        width = time_axis.place(span)
        for one in self.operations:
            name = short(self.jobs[one.job - 1].name, 12)
            for start, end in working_times[one.machine - 1].stretches(one.start, one.end):
                if end - start > width * len(name) / _CHARACTERS_ACROSS:
                    axes.text((start + end) / 2, one.machine - 1, name, color="white", size=7, ha="center", va="center")
        rows = [short(name, 30) for name in self.machines]
        # A due date far beyond the plan would squeeze the plan into a corner.
        due = [(job.due, job.name) for job in self.jobs if job.due is not None and job.due <= 2 * span]
        if due:
            axes.plot([date for date, _ in due], [len(rows)] * len(due), "k|", label="due")
            placed = [(time_axis.place(date), name) for date, name in due] if len(due) <= 20 else []
            for place, names in _due_labels(placed, width):
                axes.annotate(
                    names, (time_axis.moment(place), len(rows)), (0, 5), textcoords="offset points", size=7, ha="center"
                )
            rows.append("due")
        axes.set_yticks(range(len(rows)), rows)
        axes.set(ylim=(len(rows) - 0.5, -0.6), ylabel="machine")


def _due_labels(due: Sequence[tuple[float, str]], span: float) -> list[tuple[float, str]]:
    """Places and texts. Names that would overlap share one label, in the order of their due dates."""
    width = max([span, *(date for date, _ in due)]) - min([0, *(date for date, _ in due)])
    labels: list[tuple[float, str]] = []
    for date, name in sorted(due, key=lambda job: job[0]):
        place, text = date, short(name, 12)
        while labels and 2 * (place - labels[-1][0]) <= width * (len(text + labels[-1][1]) + 1) / _CHARACTERS_ACROSS:
            earlier_place, earlier_text = labels.pop()
            place, text = (earlier_place + place) / 2, f"{earlier_text}, {text}"
        labels.append((place, text))
    return [(place, short(text, 60)) for place, text in labels]


def _bars(axes: Axes, bars: Sequence[Bar], label: str, fill: str, height: float = 0.76, zorder: float = 1) -> None:
    half = height / 2
    corners: Any = [
        [(low, row - half), (high, row - half), (high, row + half), (low, row + half)] for row, low, high in bars
    ]
    if corners:
        edge = 0.4 if len(bars) < 300 else 0
        shapes = PolyCollection(
            corners, facecolors=fill, edgecolors="white", linewidths=edge, label=label, zorder=zorder
        )
        axes.add_collection(shapes)
