"""A schedule as a Gantt chart, with its setups, windows and rejected orders."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from schedlab_dashboards.drawing import COLOURS, canvas, export, short, svg
from schedlab_instances.model.job_dates import JobOutline

_FILLS = {"on time": COLOURS[0], "late": COLOURS[1], "early": COLOURS[4]}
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
    time_label: str = "time"

    def draw(self, form: str = "svg") -> bytes:
        """One machine gets a row for each job, so that windows show; several get a row each."""
        by_job = len(self.machines) == 1
        height = 0.16 * min(len(self.jobs), _MOST_LABELS) if by_job else 0.4 * (len(self.machines) + 1)
        with canvas(1.4 + height) as figure:
            axes = figure.subplots()
            (self._rows_of_jobs if by_job else self._rows_of_machines)(axes)
            axes.autoscale_view()
            axes.set(xlabel=self.time_label, title=short(self.title, 100))
            axes.grid(axis="x")
            figure.legend(loc="outside lower center", ncols=7, fontsize=8.5)
            return svg(figure).encode() if form == "svg" else export(figure, form)

    def _timeliness(self) -> dict[int, str]:
        ends = {
            operation.job: operation.end for operation in sorted(self.operations, key=lambda operation: operation.end)
        }
        dates = {job: self.jobs[job - 1] for job in ends}
        early = {job for job, end in ends.items() if (opens := dates[job].opens) is not None and end < opens}
        return {
            job: "late" if end > dates[job].due else "early" if job in early else "on time" for job, end in ends.items()
        }

    def _draw_work(self, axes: Axes, rows: Sequence[int]) -> None:
        placed, timeliness = list(zip(rows, self.operations, strict=True)), self._timeliness()
        _bars(axes, [(row, one.start - one.setup, one.start) for row, one in placed if one.setup], "setup", "#b0b0b0")
        for label, fill in _FILLS.items():
            _bars(axes, [(row, one.start, one.end) for row, one in placed if timeliness[one.job] == label], label, fill)

    def _rows_of_jobs(self, axes: Axes) -> None:
        accepted = [operation.job for operation in sorted(self.operations, key=lambda operation: operation.start)]
        rejected = sorted(set(range(1, len(self.jobs) + 1)) - set(accepted))
        row_of = {job: row for row, job in enumerate(accepted + rejected)}
        dated = [(row, self.jobs[job - 1]) for job, row in row_of.items()]
        allowed = [(row, job.release or 0, job.deadline) for row, job in dated if job.deadline is not None]
        _bars(axes, allowed[: len(accepted)], "release to deadline", "#e3eef6")
        _bars(axes, allowed[len(accepted) :], "rejected", "#f6d9cc")
        _bars(axes, [(row, job.opens, job.due) for row, job in dated if job.opens is not None], "due window", "#bfe5d8")
        self._draw_work(axes, [row_of[operation.job] for operation in self.operations])
        axes.plot(
            [job.due for _, job in dated],
            range(len(dated)),
            "k|",
            markersize=7 if len(dated) <= _MOST_LABELS else 2,
            label="due",
        )
        names = [short(job.name, 30) + " (rejected)" * (row >= len(accepted)) for row, job in dated]
        shown = range(len(names) if len(names) <= _MOST_LABELS else 0)
        axes.set_yticks(shown, names[: len(shown)], size=7.5)
        axes.set(ylim=(len(names) - 0.3, -0.7), ylabel="job")

    def _rows_of_machines(self, axes: Axes) -> None:
        self._draw_work(axes, [operation.machine - 1 for operation in self.operations])
        span, due_row = max(operation.end for operation in self.operations), len(self.machines)
        for operation in self.operations:
            name = short(self.jobs[operation.job - 1].name, 12)
            if operation.end - operation.start > span * len(name) / _CHARACTERS_ACROSS:
                middle = (operation.start + operation.end) / 2
                axes.text(middle, operation.machine - 1, name, color="white", size=7, ha="center", va="center")
        axes.plot([job.due for job in self.jobs], [due_row] * len(self.jobs), "k|", label="due")
        for due, names in _due_labels(self.jobs if len(self.jobs) <= 20 else (), span):
            axes.annotate(names, (due, due_row), (0, 5), textcoords="offset points", size=7, ha="center")
        axes.set_yticks(range(due_row + 1), [*(short(name, 30) for name in self.machines), "due"])
        axes.set(ylim=(due_row + 0.5, -0.6), ylabel="machine")


def _due_labels(jobs: Sequence[JobOutline], span: float) -> list[tuple[float, str]]:
    """Places and texts. Names that would overlap share one label, in the order of their due dates."""
    width = max([span, *(job.due for job in jobs)]) - min([0, *(job.due for job in jobs)])
    labels: list[tuple[float, str]] = []
    for job in sorted(jobs, key=lambda job: job.due):
        place, text = job.due, short(job.name, 12)
        while labels and 2 * (place - labels[-1][0]) <= width * (len(text + labels[-1][1]) + 1) / _CHARACTERS_ACROSS:
            earlier_place, earlier_text = labels.pop()
            place, text = (earlier_place + place) / 2, f"{earlier_text}, {text}"
        labels.append((place, text))
    return [(place, short(text, 60)) for place, text in labels]


def _bars(axes: Axes, bars: Sequence[Bar], label: str, fill: str) -> None:
    corners: Any = [
        [(low, row - 0.38), (high, row - 0.38), (high, row + 0.38), (low, row + 0.38)] for row, low, high in bars
    ]
    if corners:
        edge = 0.4 if len(bars) < 300 else 0
        axes.add_collection(PolyCollection(corners, facecolors=fill, edgecolors="white", linewidths=edge, label=label))
