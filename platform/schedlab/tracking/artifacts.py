"""The files of the parent run: the spec, the report and the best schedules."""

import json
import shutil
from pathlib import Path

from schedlab.analysis.results import Results
from schedlab.analysis.schedules import best_schedules
from schedlab.analysis.summary import summarise
from schedlab.analysis.tuning_record import TuningRecord
from schedlab.files import write_atomically
from schedlab.reporting.answer import opening, ranking
from schedlab.store.experiment import Experiment
from schedlab.tracking import names
from schedlab_dashboards.page import Page, Section

_MOST_FILES = 200  # one upload each would take minutes
_TO_BE_DRAWN = "The command schedlab ui adds the figures and tests to this page, and so does schedlab sync."


def write_artifacts(folder: Path, experiment: Experiment, results: Results | None, *, with_figures: bool) -> None:
    """Drawing takes seconds. Without figures, the report holds the answer and the ranking."""
    folder.mkdir(parents=True, exist_ok=True)
    if experiment.spec_copy.is_file():
        (folder / "spec.toml").write_bytes(experiment.spec_copy.read_bytes())
    page = _page(experiment, results, with_figures) if results and results.runs.height else None
    shutil.rmtree(folder / "best-schedules", ignore_errors=True)
    (folder / "best-schedules.jsonl").unlink(missing_ok=True)
    if results is None or page is None:
        (folder / "report.html").unlink(missing_ok=True)
        return
    write_atomically(folder / "report.html", page.html())
    best = best_schedules(experiment, results)
    if best.height > _MOST_FILES:
        best.write_ndjson(folder / "best-schedules.jsonl")
        return
    for row in best.iter_rows(named=True):
        file = folder / "best-schedules" / f"{names.key(row['instance'].replace('#', '-'))}.json"
        file.parent.mkdir(exist_ok=True)
        file.write_text(json.dumps(row))


def _page(experiment: Experiment, results: Results, with_figures: bool) -> Page:
    if with_figures:
        from schedlab.reporting.building import build_page  # it imports matplotlib

        return build_page(experiment, results)
    tuning = TuningRecord.load(experiment)
    sections = [ranking(results, summarise(results), tuning is not None), Section("figures", "Figures", _TO_BE_DRAWN)]
    return opening(results, tuning)._replace(sections=sections)
