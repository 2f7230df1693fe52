"""The ranking and the parallel-coordinates plot, in the form in which MLflow's own Share button saves a view."""

import json
from typing import Any

from schedlab.tracking import links, tags
from schedlab.tracking.view import Entry, View

_PREFIX = "mlflow.sharedViewState."
_METRICS = ("mean_gap", "among_best", "rank", "best_gap", "worst_gap", "reached", "seconds")
_IF_ANY = ("failed", "missing", "zero_missed", "new_best")
_MOST_PARAMS = 12  # more fit neither the screen nor a tag
_MOST_PARAMS_FIRST = 3  # more would push the gap out of the window
_NAME_COLUMN = "attributes.`Run Name`"
_PIXELS_PER_LETTER, _HEADER_MARGIN, _NAME_MARGIN, _NARROWEST, _WIDEST = 7.5, 50, 60, 80, 420


def saved_views(view: View, place: links.Place) -> dict[str, str]:
    """As tags of the experiment."""
    configurations, candidates = (
        [child for child in view.children if child.kind == kind] for kind in ("configuration", "candidate")
    )
    states = {
        links.RANKING: _ranking(configurations or candidates, place.owner),
        links.PARALLEL: _parallel(candidates or configurations, place.owner),
    }
    return {_PREFIX + place.view_key(name): json.dumps(state) for name, state in states.items()}


def _ranking(entries: list[Entry], owner: str) -> dict[str, Any]:
    """Sorting by a metric also unfolds the parent's children."""
    measure = _measure(entries)
    metrics = [measure, *(name for name in _METRICS if name != measure and any(name in e.metrics for e in entries))]
    if any("winner" in entry.metrics for entry in entries):  # a tuning's verdict is about that one alone
        metrics = [measure, "winner", *(name for name in metrics[1:] if name != "among_best")]
    metrics += [name for name in _IF_ANY if any(entry.metrics.get(name) for entry in entries)]
    columns = {f"params.`{name}`": name for name in _swept(entries)} | {f"metrics.`{name}`": name for name in metrics}
    if len(columns) - len(metrics) > _MOST_PARAMS_FIRST:
        columns = {f"metrics.`{measure}`": measure} | columns
    widths = {column: _width(name, _HEADER_MARGIN) for column, name in columns.items()}
    longest_name = max((entry.name for entry in entries), key=len, default="")
    return {
        "searchFilter": f"tags.`{tags.OWNER}` = '{owner}'" if owner else "",
        "orderByKey": f"metrics.`{measure}`",
        "orderByAsc": True,
        "selectedColumns": list(columns),
        "columnOrder": [_NAME_COLUMN, *columns],
        "columnWidths": widths | {_NAME_COLUMN: _width(longest_name, _NAME_MARGIN)},
        "runsHiddenMode": "SHOW_ALL",
    }


def _parallel(entries: list[Entry], owner: str) -> dict[str, Any]:
    """The plot drops a run that lacks one of its axes, so only parameters that all runs have are axes."""
    shared = [name for name in _swept(entries, with_twins=True) if all(name in entry.params for entry in entries)]
    numeric_twins = {name.removesuffix("_per_n") for name in shared if name.endswith("_per_n")}
    chart = {
        "uuid": "schedlab-parallel",
        "type": "PARALLEL",
        "metricSectionId": "schedlab",
        "selectedParams": [name for name in shared if name not in numeric_twins] or ["solver"],
        "selectedMetrics": [_measure(entries)],
        "showAllRuns": True,
        "runsCountToCompare": len(entries),
        "deleted": False,
        "isGenerated": False,
    }
    section = {"uuid": "schedlab", "name": "Parameters and gap", "display": True, "isReordered": True, "columns": 1}
    state = _ranking(entries, owner)
    of_kind = f"tags.`{tags.KIND}` = '{entries[0].kind}'" if entries else ""
    return state | {
        "searchFilter": " and ".join(filter(None, (state["searchFilter"], of_kind))),
        "compareRunCharts": [chart],
        "compareRunSections": [section | {"deleted": False, "isGenerated": False, "cardHeight": 400}],
        "isAccordionReordered": True,
    }


def _width(text: str, margin: int) -> int:
    return max(_NARROWEST, min(_WIDEST, margin + round(_PIXELS_PER_LETTER * len(text))))


def _measure(entries: list[Entry]) -> str:
    """There is no gap where all targets are zero."""
    present = {name for entry in entries for name in entry.metrics}
    return next((name for name in ("mean_gap", "race_gap", "rank") if name in present), "mean_gap")


def _swept(entries: list[Entry], with_twins: bool = False) -> list[str]:
    """The parameters whose values differ within a solver, and the solver if there are several."""
    values: dict[str, dict[str, set[str | None]]] = {}
    names = dict.fromkeys(name for entry in entries for name in entry.params)
    for entry in entries:
        of_solver = values.setdefault(entry.params["solver"], {name: set() for name in names})
        for name in names:
            of_solver[name].add(entry.params.get(name))
    swept = [name for name in names if any(len(of_solver[name]) > 1 for of_solver in values.values())]
    twins = {name + suffix for name in names for suffix in ("_count", "_max", *["_per_n"] * (not with_twins))}
    return (["solver"] * (len(values) > 1) + [name for name in swept if name not in twins])[:_MOST_PARAMS]
