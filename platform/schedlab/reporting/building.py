"""`report`: an experiment as one HTML file."""

from pathlib import Path

from schedlab.analysis.comparison import compare_results
from schedlab.analysis.results import DETAILS, Results, load_results
from schedlab.analysis.tuning_record import TuningRecord
from schedlab.files import write_atomically
from schedlab.reporting import gap_sections, sections, tuning_sections
from schedlab.reporting.answer import opening, ranking
from schedlab.store.experiment import Experiment
from schedlab_dashboards.page import Page


def report(experiment: str | Path, *, figures: str | Path | None = None, everything: bool = False) -> Path:
    """Write an experiment's report, one HTML file that works offline.

    Args:
        experiment: The experiment's folder, DIR/NAME.
        figures: A folder into which each figure is also written as SVG.
        everything: Whether to add the stored runs that the latest spec no longer plans.

    Returns:
        The path of report.html, in the experiment's folder.

    Example:
        >>> schedlab.report("results/theta", figures="figures")
        PosixPath('results/theta/report.html')
    """
    store = Experiment.existing(experiment)
    page = build_page(store, load_results([store], everything=everything, details=DETAILS))
    write_atomically(store.report, page.html())
    for name, figure in page.figures().items() if figures else ():
        write_atomically(Path(figures or "") / name, figure)
    return store.report


def build_page(experiment: Experiment, results: Results) -> Page:
    comparison, tuning = compare_results(results), TuningRecord.load(experiment)
    return opening(results, tuning)._replace(
        sections=[
            *(tuning_sections.before_ranking(tuning) if tuning else gap_sections.heat_maps(results, comparison)),
            ranking(results, comparison.summary, tuning is not None),
            *sections.new_bests(results, comparison),
            *gap_sections.front(results, comparison),
            *gap_sections.convergence_curves(results, comparison),
            *gap_sections.profiles(results, comparison),
            *gap_sections.boxes(results, comparison),
            *sections.significance(comparison),
            *(tuning_sections.after_tests(tuning) if tuning else ()),
            *sections.failures(results),
            *sections.schedules(experiment, results),
        ]
    )
