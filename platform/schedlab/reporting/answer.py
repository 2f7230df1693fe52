"""The report's first lines: which configuration, by how much, and how sure."""

import math

import polars as pl

from schedlab.analysis.comparison import Comparison
from schedlab.messages import counted

_SIGNIFICANCE = 0.05


def sweep_answers(comparison: Comparison) -> list[tuple[str, str]]:
    """One for each problem."""
    summary = comparison.summary
    rankings = summary.partition_by("problem") if "problem" in summary.columns else [summary]
    return [_answer(ranking, comparison.pairs) for ranking in rankings]


def _answer(ranking: pl.DataFrame, pairs: pl.DataFrame) -> tuple[str, str]:
    best = ranking.row(0, named=True)
    name = best["configuration"]
    if not best["runs"]:
        return "No run has a result", "See the failures below."
    gap = "" if best["mean_gap"] is None else f"has a mean gap of {best['mean_gap']:.3g} % and "
    reached = f"{best['reached']} of {counted(best['instances'], 'instance')}"
    record = f"It {gap}reaches the target on {reached}, in {best['seconds']:.3g} s a run."
    duels = pairs.filter(configuration=name)
    if duels.is_empty():
        return f"{name} is the only configuration", record
    duel = duels.row(0, named=True)
    interval = (
        f" (95 % interval {duel['lead_low']:.3g} to {duel['lead_high']:.3g})" if math.isfinite(duel["lead_low"]) else ""
    )
    margin = (
        f"It leads the next, {duel['against']}, by {duel['lead']:.3g} points{interval}: "
        f"better on {duel['better']} instances, equal on {duel['equal']}, worse on {duel['worse']}."
    )
    beaten = duels.filter(pl.col("p_holm") < _SIGNIFICANCE, pl.col("lead") > 0).height
    sureness = (
        f"It is significantly better than {beaten} of the {counted(duels.height, 'other')} "
        f"(Wilcoxon with Holm's correction, 5 %; p = {duel['p_holm']:.2g} against the next)."
    )
    headline = f"{name} is the best" if beaten == duels.height else f"{name} ranks first, but not beyond doubt"
    return headline, f"{record} {margin} {sureness}"
