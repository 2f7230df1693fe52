"""`report`: an experiment as one HTML file."""

from pathlib import Path

from schedlab.analysis.caveats import caveats
from schedlab.analysis.comparison import compare_results
from schedlab.analysis.results import Results, load_results
from schedlab.analysis.scoring import FINISHED
from schedlab.files import write_atomically
from schedlab.messages import counted
from schedlab.reporting import sections, tuning_sections
from schedlab.reporting.answer import sweep_answers
from schedlab.store.experiment import Experiment
from schedlab.tuning.record import TuningRecord
from schedlab_dashboards.page import Page

DETAILS = ("trace", "counters", "error", "run_id")


def report(experiment: str | Path, *, figures: str | Path | None = None, everything: bool = False) -> Path:
    """Write report.html into the experiment's folder, and each figure as SVG into `figures`."""
    store = Experiment.existing(experiment)
    page = build_page(store, load_results([store], everything=everything, details=DETAILS))
    write_atomically(store.report, page.html())
    for name, figure in page.figures().items() if figures else ():
        write_atomically(Path(figures or "") / name, figure)
    return store.report


def build_page(experiment: Experiment, results: Results) -> Page:
    comparison, tuning = compare_results(results), TuningRecord.load(experiment)
    counts = (results.runs.filter(FINISHED).height, results.configurations.height, results.instances.height)
    scope = "{} of {} on {}".format(*map(counted, counts, ("finished run", "configuration", "instance")))
    return Page(
        results.name,
        scope + (tuning_sections.scope(tuning) if tuning else ""),
        [tuning_sections.answer(tuning)] if tuning else sweep_answers(comparison),
        caveats(results, of_tuning=tuning is not None),
        [
            *(tuning_sections.before_ranking(tuning) if tuning else sections.heat_maps(results, comparison)),
            *sections.ranking(comparison, tuning is not None),
            *sections.front(comparison),
            *sections.gap_distributions(results, comparison),
            *sections.significance(comparison),
            *(tuning_sections.after_tests(tuning) if tuning else ()),
            *sections.failures(results),
            *sections.schedules(experiment, results),
        ],
    )
