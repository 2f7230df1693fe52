"""What MLflow should show of an experiment, worked out from its store alone."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from schedlab.analysis.caveats import caveats
from schedlab.analysis.counters import mean_counters
from schedlab.analysis.labels import KEY, settings_of
from schedlab.analysis.results import Results
from schedlab.analysis.summary import Standing, standings
from schedlab.analysis.targets import describe_targets, targets
from schedlab.analysis.traces import convergence
from schedlab.analysis.tuning_record import TuningRecord
from schedlab.analysis.verdict import verdict
from schedlab.tracking import names

_WHILE_RUNNING = (
    *("runs", "failed", "missing", "best_gap", "mean_gap", "worst_gap"),
    *("reached", "zero_missed", "proved", "new_best", "bound_gap", "seconds"),
)
# While runs are missing, these would only say which configuration the sweep reached first.
_AT_THE_END = ("rank", "rdi", "among_best")
_CURVE_STEPS = 25


@dataclass
class Entry:
    """One MLflow run."""

    key: str  # by which it is found again
    name: str
    kind: str  # experiment, configuration or candidate
    params: dict[str, str]
    metrics: dict[str, float]
    is_finished: bool
    curve: dict[int, float] = field(default_factory=dict)  # the mean gap by milliseconds
    note: str = ""


@dataclass
class View:
    parent: Entry
    children: list[Entry]


def view_of(name: str, results: Results | None, tuning: TuningRecord | None, is_final: bool) -> View:
    """The final view adds what is costly to work out, or misleading before the end: tests, curves and counters."""
    ranked = standings(results) if results else []
    children = list(_configurations(results, ranked, is_final)) if results else []
    if tuning:
        candidates = list(_candidates(tuning, is_final))
        chosen = candidates[tuning.winner - 1].params
        for finalist in children:  # its inactive parameters may be left out
            finalist.metrics["winner"] = float(finalist.params.items() <= chosen.items())
        children += candidates
    totals = {total: sum(child.metrics.get(total, 0) for child in children) for total in ("runs", "failed", "missing")}
    note = _note(results, ranked, tuning) if results and is_final else ""
    return View(Entry("parent", names.run_name(name), "experiment", {}, totals, is_final, note=note), children)


def _configurations(results: Results, ranked: list[Standing], is_final: bool) -> Iterator[Entry]:
    curves, counters = {}, {}
    if is_final and ranked:
        curves = convergence(results.runs, _CURVE_STEPS).rows_by_key("configuration")
        table = mean_counters(results.runs)
        counters = {label: dict(zip(table.columns[1:], means, strict=True)) for label, *means in table.iter_rows()}
    described = results.configurations.rows_by_key("configuration", named=True, unique=True)
    for standing in ranked:
        tests = _against_first(standing) if is_final else {}
        for row in standing.ranking.filter(pl.col("runs") + pl.col("failed") > 0).iter_rows(named=True):
            label, own = row["configuration"], described[row["configuration"]]
            measures = {name: row[name] for name in _WHILE_RUNNING + _AT_THE_END * is_final} | tests.get(label, {})
            # A user's counter must not pass for one of the measures.
            measures |= {f"counter_{k}" if k in measures else k: mean for k, mean in counters.get(label, {}).items()}
            yield Entry(
                _key(own),
                names.run_name(label),
                "configuration",
                names.parameters({**settings_of(own["params"], own["time_limit"]), "solver": own["solver"]}),
                _numbers(measures),
                is_final or not row["missing"],
                {round(seconds * 1000): gap for seconds, gap in curves.get(label, ()) if math.isfinite(gap)},
            )


def _key(described: dict[str, Any]) -> str:
    *identity, variant = (described[name] for name in KEY[1:])
    return names.digest(json.dumps(identity if variant == 1 else [*identity, variant]))


def _against_first(standing: Standing) -> dict[str, dict[str, float]]:
    pairs = standing.contest.table().filter(configuration=standing.contest.order[0])
    return {
        other: {"behind_first": lead, "p_adjusted": p}
        for other, lead, p in pairs.select("against", "lead", "p_adjusted").iter_rows()
    }


def _candidates(tuning: TuningRecord, is_final: bool) -> Iterator[Entry]:
    for number, candidate in enumerate(tuning.candidates, 1):
        measures = {"race": candidate.race, "runs": candidate.runs, "race_gap": candidate.gap}
        yield Entry(
            names.digest(json.dumps(["candidate", tuning.solver, candidate.params, tuning.time_limit], sort_keys=True)),
            f"candidate {number}",
            "candidate",
            names.parameters({**candidate.params, "time_limit": tuning.time_limit, "solver": tuning.solver}),
            _numbers(measures | {"seconds": candidate.seconds, "winner": number == tuning.winner}),
            is_final,
        )


def _note(results: Results, ranked: list[Standing], tuning: TuningRecord | None) -> str:
    if tuning:
        answers = [tuning.verdict.text if tuning.verdict else "The tuning has not finished."]
    else:
        answers = [str(verdict(standing)) for standing in ranked]
    warnings = [f"Warning: {caveat}." for caveat in caveats(results, of_tuning=tuning is not None)]
    return names.note("\n".join([*answers, *warnings, describe_targets(targets(results))]))


def _numbers(measures: dict[str, Any]) -> dict[str, float]:
    return {
        names.key(name): float(value) for name, value in measures.items() if value is not None and math.isfinite(value)
    }
