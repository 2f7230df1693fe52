"""The top of the report: the answer, its caveats and the ranking. It needs no figure, so it is quick to make."""

import polars as pl

from schedlab.analysis.caveats import caveats
from schedlab.analysis.presenting import ranking_table
from schedlab.analysis.results import Results
from schedlab.analysis.scoring import FINISHED
from schedlab.analysis.summary import Standing, standings
from schedlab.analysis.targets import describe_targets, targets
from schedlab.analysis.tuning_record import TuningRecord
from schedlab.analysis.verdict import record_of, verdict
from schedlab.messages import counted
from schedlab_dashboards.page import Page, Section

MOST_ROWS = 60


def opening(results: Results, tuning: TuningRecord | None) -> Page:
    """A page without sections."""
    counts = (results.runs.filter(FINISHED).height, results.configurations.height, results.instances.height)
    scope = "{} of {} on {}".format(*map(counted, counts, ("finished run", "configuration", "instance")))
    if tuning:
        from schedlab.reporting import tuning_sections  # it imports matplotlib

        scope, answers = scope + tuning_sections.scope(tuning), [tuning_sections.answer(tuning)]
    else:
        answers = [_answer(standing) for standing in standings(results)]
    return Page(results.name, scope, answers, caveats(results, of_tuning=tuning is not None), [])


def ranking(results: Results, summary: pl.DataFrame, of_tuning: bool) -> Section:
    text = "Unfinished runs count first, then missed optima of zero, then the mean gap."
    table = ranking_table(summary, most_rows=MOST_ROWS, targets=describe_targets(targets(results)))
    return Section("ranking", "Ranking", "On the held-out instances. " * of_tuning + text, tables=[table])


def _answer(standing: Standing) -> tuple[str, str]:
    headline, _, evidence = verdict(standing)
    first = standing.ranking.row(0, named=True)
    return headline, "\n".join([*evidence, record_of(first) if first["runs"] else "See the failures below."])
