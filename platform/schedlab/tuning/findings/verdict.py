"""The winner against the defaults, on the held-out instances."""

import math

import polars as pl

from schedlab.analysis.duel import Duel, duel, figure
from schedlab.analysis.tuning_record import Verdict
from schedlab.messages import counted
from schedlab.runs.run import Configuration
from schedlab.tuning.task import Task

_NOTABLE_RATIO = 1.25  # of the times that the winner and the defaults take


def reason_for_no_verdict(task: Task) -> str | None:
    if not task.held_out:
        return "No instance is held out, so the winner is untested. Give test instances to get a verdict."
    if task.defaults_forbidden_by:
        return (
            f"The defaults are forbidden by '{task.defaults_forbidden_by}', so there is no verdict against them. "
            "To get one, set allowed values in params."
        )
    return None


def judge(task: Task, winner: Configuration, cells: pl.DataFrame) -> Verdict:
    result = duel(cells, winner.params_json, task.defaults.params_json, task.settings.confidence)
    if winner.params_json == task.defaults.params_json:
        sentences = ["No candidate was shown to be better than the defaults on the training instances. Keep them."]
    else:
        sentences = [_claim(result, task), *_asides(task, winner, cells)]
    is_bounded = math.isfinite(result.low)
    return Verdict(
        lead=result.lead if math.isfinite(result.lead) else None,
        low=result.low if is_bounded else None,
        high=result.high if is_bounded else None,
        instances=result.instances,
        text=" ".join(sentences),
        is_better=result.is_better,
    )


def _claim(result: Duel, task: Task) -> str:
    gap = "anytime gap" if task.settings.objective == "anytime" else "gap"
    interval = f"{task.settings.confidence:.0%} interval {figure(result.low)} to {figure(result.high)}"
    evidence = (
        f"{figure(result.lead)} points of {gap} on {counted(result.instances, 'held-out instance')} "
        f"({interval if math.isfinite(result.low) else 'too few for an interval'}; "
        f"better on {result.better}, equal on {result.equal}, worse on {result.worse}; signed-rank p = {result.p:.2g})"
    )
    if result.is_better:
        return f"The winner beats the defaults by {evidence}."
    if result.is_worse:
        return f"The winner is worse than the defaults, so keep them: its lead is {evidence}."
    doubt = "The mean and the ranks point in opposite directions." if result.disagrees else result.doubt()
    return f"The winner is not shown to be better than the defaults: its lead is {evidence}. {doubt}"


def _asides(task: Task, winner: Configuration, cells: pl.DataFrame) -> list[str]:
    won, default = (cells.filter(configuration=one.params_json) for one in (winner, task.defaults))
    sentences = []
    if won["failed"].sum() or default["failed"].sum():
        sentences.append(
            f"The winner failed in {counted(int(won['failed'].sum()), 'run')} and the defaults in "
            f"{default['failed'].sum():,}; a failed run loses its instance, and has the worst gap found there."
        )
    times = [frame.select(pl.mean("seconds")).item() for frame in (won, default)]
    if task.time_limit is None and all(times) and max(times) > _NOTABLE_RATIO * min(times):
        sentences.append(f"With no time limit, it takes {times[0] / times[1]:.2g} times as long.")
    return sentences
