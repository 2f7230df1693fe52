"""The charts of a tuning's report. Each returns SVG."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullFormatter, StrMethodFormatter

from schedlab_dashboards.drawing import COLOURS, canvas, short, svg

_PANELS_IN_A_ROW = 3


class Effect(NamedTuple):
    """The change in the gap along one parameter, with its band."""

    title: str
    scale: str  # "linear", "log" or "levels"
    places: Sequence[float]
    labels: Sequence[str]  # of the places, if they are levels
    gaps: Sequence[float]
    low: Sequence[float]
    high: Sequence[float]
    chosen: float | None  # the winner's place


def race(steps: Sequence[tuple[int, float, Sequence[int]]], winner: int, unit: str) -> str:
    """Steps are (race, budget spent, candidates alive). A line shows how long each candidate lasted."""
    lives: dict[int, list[float]] = {}
    for (_, spent, alive), before in zip(steps, [0.0, *(step[1] for step in steps)], strict=False):
        for candidate in alive:
            lives.setdefault(candidate, [before, spent])[1] = spent
    with canvas(4.6) as figure:
        top, bottom = figure.subplots(2, sharex=True, height_ratios=(3, 1))
        colours = [COLOURS[1] if candidate == winner else COLOURS[0] for candidate in lives]
        top.hlines(
            list(lives),
            *np.array(list(lives.values())).T,
            colors=colours,
            linewidth=[3 if c == winner else 1.2 for c in lives],
        )
        top.annotate("winner", (lives[winner][1], winner), (4, -3), textcoords="offset points", color=COLOURS[1])
        bottom.step(
            [0, *(step[1] for step in steps)], [len(steps[0][2]), *(len(step[2]) for step in steps)], where="pre"
        )
        for end in {number: spent for number, spent, _ in steps}.values():
            for axes in (top, bottom):
                axes.axvline(end, color="#cccccc", linewidth=0.8, zorder=0)
                axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
        top.set(ylabel="candidate")
        bottom.set(xlabel=f"budget spent, {unit}", ylabel="survivors", ylim=(0, None))
        return svg(figure)


def shares(values: Mapping[str, float], label: str) -> str:
    with canvas(0.9 + 0.3 * len(values)) as figure:
        axes = figure.subplots()
        bars = axes.barh([short(name) for name in values][::-1], [100 * share for share in values.values()][::-1])
        axes.bar_label(bars, fmt="%.0f", padding=3)
        axes.set(xlabel=label, xlim=(0, 100))
        return svg(figure)


def search(rounds: Sequence[int], gaps: Sequence[float], winner: int) -> str:
    """Each candidate's gap, over the round that proposed it. `winner` is its index."""
    with canvas(3.2) as figure:
        axes = figure.subplots()
        axes.scatter(rounds, gaps, s=12, alpha=0.5, linewidths=0)
        axes.scatter(rounds[winner], gaps[winner], s=50, color=COLOURS[1], label="winner")
        usual = float(np.median(np.abs(gaps))) or 1.0
        axes.set_yscale("symlog", linthresh=10 ** math.ceil(math.log10(usual)))
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.set(xlabel="round", ylabel="estimated gap, %")
        axes.legend()
        return svg(figure)


def effects(curves: Sequence[Effect]) -> str:
    """A panel for each parameter. Those of a row share one scale."""
    rows = math.ceil(len(curves) / _PANELS_IN_A_ROW)
    with canvas(0.3 + 2.1 * rows) as figure:
        panels = figure.subplots(rows, min(len(curves), _PANELS_IN_A_ROW), sharey="row", squeeze=False).ravel()
        for axes, curve in zip(panels, curves, strict=False):
            _effect(axes, curve)
        for axes in panels[len(curves) :]:
            axes.remove()
        figure.supylabel("change in gap, points", fontsize="medium")
        return svg(figure)


def _effect(axes: Axes, curve: Effect) -> None:
    axes.axhline(0, color="#cccccc", linewidth=0.8)
    if curve.scale == "levels":
        axes.vlines(curve.places, curve.low, curve.high, alpha=0.3, linewidth=5)
        axes.plot(curve.places, curve.gaps, "o")
        labels = [short(label, 14) for label in curve.labels]
        axes.set_xticks(curve.places, labels, rotation=45 if sum(map(len, labels)) > 24 else 0)
        axes.set_xlim(-0.5, len(labels) - 0.5)
    else:
        axes.fill_between(curve.places, curve.low, curve.high, alpha=0.2, linewidth=0)
        axes.plot(curve.places, curve.gaps)
        axes.set_xscale(curve.scale)
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
    if curve.chosen is not None:
        axes.plot(curve.chosen, 0, "o", color=COLOURS[1])
    axes.set_title(short(curve.title, 36), fontsize="medium")


def ablation(steps: Sequence[tuple[str, float, float, float]]) -> str:
    """Steps are (change, gain, low, high). Each bar begins where the one before it ends."""
    changes, gains, low, high = (np.array(column) for column in zip(*steps, strict=True))
    starts, places = gains.cumsum() - gains, np.arange(len(steps))
    with canvas(1.0 + 0.35 * len(steps)) as figure:
        axes = figure.subplots()
        axes.barh(places, gains, left=starts, color=[COLOURS[0] if gain >= 0 else COLOURS[1] for gain in gains])
        axes.hlines(places, starts + low, starts + high, color="black", linewidth=1)
        axes.set_yticks(places, [short(change) for change in changes])
        axes.invert_yaxis()
        axes.set(xlabel="gain over the defaults, points of gap")
        return svg(figure)
