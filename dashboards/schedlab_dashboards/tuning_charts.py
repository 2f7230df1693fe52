"""The charts of a tuning's report. Each returns SVG."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.ticker import MaxNLocator

from schedlab_dashboards.drawing import COLOURS, canvas, short, svg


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
