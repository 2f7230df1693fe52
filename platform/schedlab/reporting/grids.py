"""The two parameters of a heat map, and the means in its cells."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from schedlab.analysis.labels import show, varying
from schedlab_dashboards.charts import Grid, heat_map
from schedlab_dashboards.page import Section
from schedlab_instances.model.schedule import Floats, Ints

_SYMBOLS = {"theta": "θ (theta)", "max_block": "L (max_block)", "gammas": "Γ (gammas)"}
_MOST_LEVELS = 18
_BINS = 6


def heat_map_section(grids: Sequence[Grid | None]) -> Iterator[Section]:
    if figures := [heat_map(grid) for grid in grids if grid]:
        yield Section("heat-map", "Heat map", "Lighter is better. A cell averages over any other parameter.", figures)


def parameter_grid(
    settings: Sequence[dict[str, Any]], gaps: Floats, seconds: Floats | None, preferred: Sequence[str] = ()
) -> Grid | None:
    """None if no parameter varies. Other parameters are averaged over. Without `seconds`, only gaps are shown."""
    order = [*preferred, *_SYMBOLS]
    names = sorted(varying(settings), key=lambda name: order.index(name) if name in order else len(order))[:2]
    if not names:
        return None
    axes = [(_SYMBOLS.get(name, name), *_levels([one.get(name) for one in settings])) for name in names]
    if len(axes) == 1:
        axes.insert(0, ("", [""], np.zeros(len(settings), np.int64)))
    (row_name, rows, row_of), (column_name, columns, column_of) = axes
    panels = {}
    for title, values in (("mean gap, %", gaps), ("mean seconds", seconds)):
        if values is None:
            continue
        known = np.isfinite(values)
        sums, counts = np.zeros((2, len(rows), len(columns)))
        np.add.at(sums, (row_of[known], column_of[known]), values[known])
        np.add.at(counts, (row_of[known], column_of[known]), 1)
        if known.any():
            panels[title] = sums / np.where(counts, counts, np.nan)
    return Grid(row_name, rows, column_name, columns, panels) if panels else None


def _levels(values: list[Any]) -> tuple[list[str], Ints]:
    """An axis's labels, and each value's place. Many numbers are binned; of many words, the rarest are pooled."""
    numbers = [_number(value) for value in values]
    labels = [show(value) for value in values]
    distinct = list(dict.fromkeys(labels))
    if np.isfinite(numbers).all():
        if len(distinct) > _MOST_LEVELS or (len(distinct) > 12 and len(distinct) > len(values) / 2):
            edges = np.unique(np.quantile(numbers, np.linspace(0, 1, _BINS + 1)))
            names = [f"{low:.3g}–{high:.3g}" for low, high in pairwise(edges)]
            return names, np.searchsorted(edges[1:-1], numbers, side="right")
        distinct.sort(key=lambda label: numbers[labels.index(label)])
    elif len(distinct) > _MOST_LEVELS:
        distinct = [*sorted(distinct, key=labels.count, reverse=True)[: _MOST_LEVELS - 1], "others"]
    place = {label: index for index, label in enumerate(distinct)}
    return distinct, np.array([place.get(label, len(distinct) - 1) for label in labels])


def _number(value: Any) -> float:
    try:
        return float(str(value).removesuffix("n"))
    except ValueError:
        return np.nan
