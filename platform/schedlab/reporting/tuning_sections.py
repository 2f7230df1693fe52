"""What the report says of a tuning, beyond the comparison on its held-out instances."""

from collections.abc import Iterator

import numpy as np

from schedlab.analysis.labels import show, varying
from schedlab.messages import counted
from schedlab.reporting.grids import heat_map_section, parameter_grid
from schedlab.tuning.record import TuningRecord
from schedlab_dashboards import tuning_charts
from schedlab_dashboards.page import Section


def scope(tuning: TuningRecord) -> str:
    """The end of the line below the title."""
    return f", after racing {counted(len(tuning.candidates), 'candidate')}"


def answer(tuning: TuningRecord) -> tuple[str, str]:
    winner = tuning.candidates[tuning.winner - 1].params
    settings = " ".join(f"{name}={show(winner[name])}" for name in varying(one.params for one in tuning.candidates))
    if tuning.verdict is None:
        return f"Leading so far: {tuning.solver} {settings}", "The tuning has not finished."
    is_better = (tuning.verdict.low or 0) > 0
    return (f"{'Use' if is_better else 'No better than the defaults:'} {tuning.solver} {settings}", tuning.verdict.text)


def before_ranking(tuning: TuningRecord) -> Iterator[Section]:
    gaps, seconds = np.array([(one.gap, one.seconds) for one in tuning.candidates], float).T
    settings = [one.params for one in tuning.candidates]
    yield from heat_map_section([parameter_grid(settings, gaps, seconds, list(tuning.importance))])


def after_tests(tuning: TuningRecord) -> Iterator[Section]:
    if tuning.steps:
        course = tuning_charts.race(
            [(step.race, step.spent, step.alive) for step in tuning.steps], tuning.winner, tuning.budget_unit
        )
        text = "A line lasts while its candidate survives the tests; grey lines end the races."
        yield Section("race", "The race's course", text, [course])
        shares = tuning_charts.shares(tuning.importance, "variance in the candidates' ranks explained, %")
        yield Section(
            "importance", "Parameter importance", "Each parameter on its own; interactions are not counted.", [shares]
        )
