"""The report's charts. Each returns SVG."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from schedlab_dashboards.drawing import COLOURS, canvas, short, svg
from schedlab_instances.model.schedule import Floats

_DASHES = ("-", "--", "-.", ":")


class Grid(NamedTuple):
    row_name: str
    rows: Sequence[str]
    column_name: str
    columns: Sequence[str]
    panels: Mapping[str, Floats]  # by title; NaN where nothing was run


def heat_map(grid: Grid) -> str:
    with canvas(1.5 + 0.34 * len(grid.rows)) as figure:
        for axes, (title, values) in zip(
            figure.subplots(1, len(grid.panels), squeeze=False)[0], grid.panels.items(), strict=True
        ):
            mesh = axes.pcolormesh(np.ma.masked_invalid(values), cmap="YlGnBu", edgecolors="white", linewidth=0.6)
            for row, column in np.argwhere(np.isfinite(values)):
                colour = "white" if mesh.norm(values[row, column]) > 0.55 else "black"
                size = 8.5 if len(grid.columns) < 8 else 6
                axes.text(
                    column + 0.5,
                    row + 0.5,
                    f"{values[row, column]:.3g}",
                    ha="center",
                    va="center",
                    color=colour,
                    size=size,
                )
            crowded = sum(map(len, grid.columns)) > 40
            axes.set_xticks(
                np.arange(len(grid.columns)) + 0.5,
                [short(name, 24) for name in grid.columns],
                rotation=35 * crowded,
                ha="right" if crowded else "center",
            )
            axes.set_yticks(np.arange(len(grid.rows)) + 0.5, [short(name, 24) for name in grid.rows])
            axes.set(title=title, xlabel=grid.column_name, ylabel=grid.row_name)
            axes.spines[:].set_visible(False)
            axes.tick_params(length=0)
        return svg(figure)


def front(names: Sequence[str], seconds: Floats, gaps: Floats, on_front: Sequence[bool]) -> str:
    """The points must be sorted by time."""
    chosen = np.flatnonzero(on_front)
    with canvas(3.8) as figure:
        axes = figure.subplots()
        axes.scatter(seconds[:3000], gaps[:3000], s=18, color="#b5b5b5")
        axes.step(seconds[chosen], gaps[chosen], where="post", color="#555555", linewidth=1)
        for index in chosen[np.unique(np.linspace(0, len(chosen) - 1, len(COLOURS)).round().astype(int))]:
            axes.plot(seconds[index], gaps[index], "o", markersize=7, label=short(names[index], 48))
        _finish(axes, "mean seconds per run", "mean gap, %", log_time=True)
        return svg(figure)


def curves(lines: Mapping[str, tuple[Floats, Floats]], x_label: str, y_label: str, *, log_time: bool = False) -> str:
    with canvas(3.8) as figure:
        axes = figure.subplots()
        for (name, (x, y)), dashes in zip(lines.items(), cycle(_DASHES)):
            axes.step(x, y, where="post", linestyle=dashes, marker="o" if np.ptp(x) == 0 else "", label=short(name, 48))
        values = np.concatenate([y for _, y in lines.values()])
        if log_time and values.max() > 10:
            axes.set_yscale("symlog", linthresh=0.1)
            axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axes.set_ylim(bottom=min(0.7 * values.min(), 1.1 * values.min()))
        _finish(axes, x_label, y_label, log_time=log_time)
        return svg(figure)


def boxes(quantiles: Mapping[str, Sequence[float]]) -> str:
    """For each name: the minimum, the quartiles and the maximum."""
    keys = ("whislo", "q1", "med", "q3", "whishi")
    summaries = [{"label": short(name), **dict(zip(keys, five, strict=True))} for name, five in quantiles.items()]
    with canvas(0.9 + 0.3 * len(summaries)) as figure:
        axes = figure.subplots()
        style: dict[str, Any] = {
            "boxprops": {"facecolor": "#cfe3f1"},
            "medianprops": {"color": COLOURS[1], "linewidth": 2},
        }
        axes.bxp(summaries[::-1], orientation="horizontal", showfliers=False, patch_artist=True, widths=0.6, **style)
        axes.set_xlabel("gap of a run, %")
        axes.grid(axis="x")
        return svg(figure)


def _finish(axes: Axes, x_label: str, y_label: str, *, log_time: bool) -> None:
    if log_time:
        axes.set_xscale("log")
        low, high = axes.get_xlim()
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,)))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.3g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.grid()
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=8.5)
