"""Configurations against each other, instance by instance."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import polars as pl

from schedlab.analysis import statistics
from schedlab_instances.model.schedule import Floats

_ALL_PAIRS_UP_TO = 8
PAIRS = pl.Schema(
    {
        **dict.fromkeys(("configuration", "against"), pl.String),
        **dict.fromkeys(("better", "equal", "worse"), pl.Int64),
        **dict.fromkeys(("lead", "lead_low", "lead_high", "p", "p_holm"), pl.Float64),
    }
)


def score_matrix(cells: pl.DataFrame, order: Sequence[str]) -> Floats:
    """Instances by configurations, over the instances that all of them were meant to run."""
    rows = cells["instance"].rank("dense").to_numpy() - 1
    columns = cells["configuration"].replace_strict(list(order), range(len(order))).to_numpy()
    matrix = np.full((rows.max() + 1, len(order)), np.nan)
    matrix[rows, columns] = cells["score"].to_numpy()
    complete: Floats = matrix[~np.isnan(matrix).any(axis=1)]
    return complete


def compare_pairs(scores: Floats, order: Sequence[str]) -> pl.DataFrame:
    """Every pair of a few configurations, or the first against each of many. `lead` is in points of gap."""
    count = len(order) if len(scores) else 0
    pairs = (
        list(combinations(range(count), 2)) if count <= _ALL_PAIRS_UP_TO else [(0, other) for other in range(1, count)]
    )
    leads = [(scores[:, other] - scores[:, one]).round(statistics.DIGITS) for one, other in pairs]
    p_values = np.array([statistics.wilcoxon(lead) for lead in leads])
    rows = [
        (
            order[one],
            order[other],
            *(int(mask.sum()) for mask in (lead > 0, lead == 0, lead < 0)),
            *statistics.mean_interval(lead),
            p,
            adjusted,
        )
        for (one, other), lead, p, adjusted in zip(pairs, leads, p_values, statistics.holm(p_values), strict=True)
    ]
    return pl.DataFrame(rows, schema=PAIRS, orient="row")
