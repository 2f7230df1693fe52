"""Every view of stores that have little to show, or values out of the ordinary."""

import shutil

import pytest

from schedlab import compare, report
from schedlab.analysis.results import load_results
from schedlab.analysis.scoring import scored
from schedlab.analysis.summary import per_instance, summarise
from schedlab.analysis.verdict import conclusion
from schedlab.store.experiment import Experiment
from schedlab.tracking.companion import sync
from stores import fill


@pytest.mark.parametrize(
    ("table", "opening"),
    [
        ({"a": [[None]] * 2, "b": [[None]] * 2}, "No run has a result."),
        ({"a": [[5]] * 7, "b": [[None]] * 7}, "a is the best."),
        ({"a": [[5]] * 7, "b": [[6]]}, "a ranks first, but not beyond doubt."),
        ({"a": [[0]] * 7, "b": [[k] for k in range(1, 8)]}, "a is the best."),
        ({"a": [[-9]] * 7, "b": [[-k] for k in range(1, 8)]}, "a is the best."),
        ({"a": [[k] for k in range(1, 4)], "b": [[k] for k in range(1, 4)]}, "a ranks first, but not beyond doubt."),
    ],
    ids=["all failed", "one always fails", "missing", "targets of zero", "negative", "tied"],
)
def test_all_views_agree_on_the_verdict(tmp_path, table, opening):
    experiment = fill(tmp_path / "e", table)
    assert conclusion(load_results([experiment])).startswith(opening)
    assert compare(experiment.folder).verdict.startswith(opening)
    assert compare(experiment.folder, by=["instance"]).summary.height == 2 * len(table["a"])
    sync(experiment.folder)
    assert opening.removesuffix(".") in next(tmp_path.glob("mlartifacts/e/*/artifacts/report.html")).read_text()


def test_cells_need_only_the_columns_of_scoring(tmp_path):
    """A tuning scores runs that it holds in memory."""
    results = load_results([fill(tmp_path, {"a": [[4]], "b": [[5]]})])
    runs = results.runs.select("configuration", "instance", "status", "objective", "bound", "seconds")
    assert per_instance(scored(runs, results.instances))["mean_gap"].to_list() == [0, 25]


def test_tiny_objectives_do_not_all_tie(tmp_path):
    fill(tmp_path / "a", {"a": [[1]]}, objective=1e-12)
    fill(tmp_path / "b", {"b": [[1]]}, objective=3e-12)
    assert compare(tmp_path / "a", tmp_path / "b").summary["mean_gap"].to_list() == pytest.approx([0, 200])


def test_a_plan_without_runs_and_a_folder_without_a_plan(tmp_path):
    experiment = fill(tmp_path / "e", {"a": [[1]], "b": [[2]]})
    shutil.rmtree(tmp_path / "e/runs")
    (tmp_path / "e/runs").mkdir()
    assert "No run has a result" in report(experiment.folder).read_text()
    sync(experiment.folder)
    (tmp_path / "e/plan.json").unlink()
    sync(experiment.folder)
    assert summarise(load_results([Experiment(tmp_path / "e")])).is_empty()
    assert not list(tmp_path.glob("mlartifacts/e/*/artifacts/report.html"))
