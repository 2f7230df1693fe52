"""What the report says of a tuning, beyond the comparison on its held-out instances."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from schedlab.analysis.labels import show, varying
from schedlab.analysis.presenting import frame_table
from schedlab.analysis.tuning_record import Curve, TuningRecord
from schedlab.messages import counted
from schedlab.reporting.grids import heat_map_section, parameter_grid
from schedlab_dashboards import tuning_charts
from schedlab_dashboards.page import Section

_MOST_CURVES = 24


def scope(tuning: TuningRecord) -> str:
    """The end of the line below the title."""
    return f", after trying {counted(len(tuning.candidates), 'candidate')}"


def answer(tuning: TuningRecord) -> tuple[str, str]:
    winner, verdict = tuning.candidates[tuning.winner - 1].params, tuning.verdict
    names = [name for name in varying(one.params for one in tuning.candidates) if name not in tuning.inactive]
    described = " ".join([tuning.solver, *(f"{name}={show(winner[name])}" for name in names)])
    if verdict is None:
        return f"Leading so far: {described}", "The tuning has not finished."
    if not verdict.instances:
        return f"Best on the training instances: {described}", verdict.text
    is_better = (verdict.low or 0) > 0 if verdict.is_better is None else verdict.is_better
    # The first release's records say "no better" where they mean the weaker claim.
    text = verdict.text.replace("is no better than", "is not shown to be better than")
    return f"{'Use' if is_better else 'Not shown to be better than the defaults:'} {described}", text


def before_ranking(tuning: TuningRecord) -> Iterator[Section]:
    gaps, seconds = np.array([(one.gap, one.seconds) for one in tuning.candidates], float).T
    settings = [one.params for one in tuning.candidates]
    timed = None if tuning.time_limit else seconds
    yield from heat_map_section([parameter_grid(settings, gaps, timed, list(tuning.importance))])


def after_tests(tuning: TuningRecord) -> Iterator[Section]:
    if tuning.ablation:
        yield _ablation(tuning)
    if tuning.steps:
        yield _race(tuning) if tuning.method == "racing" else _search(tuning)
    if tuning.importance:
        measure = "in the candidates' ranks explained" if tuning.method == "racing" else "along the effect curves"
        shares = tuning_charts.shares(tuning.importance, f"variance {measure}, %")
        text = "Each parameter on its own; interactions are not counted."
        yield Section("importance", "Parameter importance", text, [shares])
    if tuning.curves:
        yield _effects(tuning)


def _race(tuning: TuningRecord) -> Section:
    steps = [(step.race, step.spent, step.alive) for step in tuning.steps]
    text = "A line lasts while its candidate survives the tests; grey lines end the races."
    return Section("race", "The race's course", text, [tuning_charts.race(steps, tuning.winner, tuning.budget_unit)])


def _search(tuning: TuningRecord) -> Section:
    rounds, gaps = [one.race for one in tuning.candidates], [one.gap or 0.0 for one in tuning.candidates]
    text = "Each dot is a candidate. Most ran only once or a few times, so a single dot says little."
    return Section("race", "The search's course", text, [tuning_charts.search(rounds, gaps, tuning.winner - 1)])


def _ablation(tuning: TuningRecord) -> Section:
    frame = tuning.ablation_frame()
    text = (
        "From the defaults to the winner, one change at a time, on the held-out instances. "
        "A gain is in points of gap over the step before, with its confidence interval."
    )
    chart = tuning_charts.ablation(frame.drop("total_gain").fill_null(math.nan).rows())
    return Section("ablation", "Ablation", text, [chart], tables=[frame_table("Ablation", frame)])


def _effects(tuning: TuningRecord) -> Section:
    curves = sorted(tuning.curves, key=lambda curve: -tuning.importance.get(curve.parameter, 0))[:_MOST_CURVES]
    text = (
        "How the gap changes if one parameter leaves the winner's value, the orange dot, by a model of the training "
        "runs. The band spans two standard deviations. A parameter that is inactive in the winner is varied in the "
        "best candidate that uses it. Each row has its own scale."
    )
    return Section("effects", "Effect curves", text, [tuning_charts.effects([_effect(curve) for curve in curves])])


def _effect(curve: Curve) -> tuning_charts.Effect:
    def place(value: Any) -> float:
        return curve.values.index(value) if curve.scale == "levels" else float(str(value).removesuffix("n"))

    is_placed = curve.chosen is not None and (curve.scale != "levels" or curve.chosen in curve.values)
    title = curve.parameter if curve.member is None else f"{curve.parameter} holds {show(curve.member)}"
    return tuning_charts.Effect(
        title=f"{title}, times n" if curve.scale != "levels" and isinstance(curve.values[0], str) else title,
        scale=curve.scale,
        places=[place(value) for value in curve.values],
        labels=[show(value) for value in curve.values],
        gaps=curve.gaps,
        low=curve.low,
        high=curve.high,
        chosen=place(curve.chosen) if is_placed else None,
    )
