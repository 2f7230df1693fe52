"""What `run`, `compare` and the report conclude, and what they warn of."""

import json

import numpy as np
import pytest

from harness import schedlab
from schedlab import compare, report
from schedlab.analysis.caveats import caveats
from schedlab.analysis.duel import duel
from schedlab.analysis.results import load_results
from schedlab.analysis.summary import per_instance
from schedlab_instances.catalogue.reference_tables import Reference
from stores import fill


def single_seed(**objectives):
    return {name: [[value] for value in values] for name, values in objectives.items()}


def test_a_clear_winner_is_called_the_best(tmp_path):
    fill(tmp_path, single_seed(a=[100] * 8, b=range(101, 109)))
    compared = compare(tmp_path)
    assert compared.verdict.startswith("a is the best.")
    assert compared.summary["among_best"].to_list() == [True, False]
    assert compared.pairs.select("p_adjusted", "significant").row(0) == (2 / 2**8, "better")


def test_the_test_is_never_quoted_for_its_loser(tmp_path):
    """`steady` is a little better on 19 instances, and far worse on one."""
    fill(tmp_path, single_seed(plain=[*range(1001, 1020), 1000], steady=[1000] * 19 + [2000]))
    compared, page = compare(tmp_path), report(tmp_path).read_text()
    assert compared.pairs.select("configuration", "significant").row(0) == ("plain", "worse, but not in the mean")
    assert compared.summary.filter("among_best")["configuration"].to_list() == ["steady"]
    for text in (compared.verdict, page):
        assert "plain ranks first, but the test favours steady" in text
        assert "The mean and the ranks disagree" in text
        assert "significantly better" not in text


def test_the_verdict_leads_with_those_that_cannot_be_told_from_the_best(tmp_path):
    random = np.random.default_rng(1)
    table = {f"c{k}": random.integers(1000, 1020, 14) + 100 * (k > 2) for k in range(12)}
    fill(tmp_path, single_seed(**table))
    compared = compare(tmp_path)
    assert set(compared.summary.filter("among_best")["configuration"]) == {"c0", "c1", "c2"}
    assert compared.verdict.splitlines()[1].startswith("3 of 12 cannot be told from the best: c")
    widest = abs(compared.pairs.head(2).select("lead_low", "lead_high").to_numpy()).max()
    assert f"up to {widest:.3g} points could have been missed" in compared.verdict


def test_too_few_instances_are_named_as_the_reason(tmp_path):
    fill(tmp_path, single_seed(a=[100] * 4, b=[150, 160, 170, 180]))
    assert "needs at least 6 instances with a difference, and has 4" in compare(tmp_path).verdict


def test_a_lead_is_the_difference_of_the_mean_gaps_even_with_failures(tmp_path):
    experiment = fill(
        tmp_path, {"a": [[110, 110]] * 3, "b": [[120, 120], [120, 120], [None, 130]]}, references=[100] * 3
    )
    compared = compare(tmp_path)
    assert compared.pairs["lead"][0] == pytest.approx(np.diff(compared.summary["mean_gap"])[0]) == 40 / 3
    assert duel(per_instance(load_results([experiment]).runs), "b", "a").lead == pytest.approx(-40 / 3)


def test_copies_of_an_instance_count_once(tmp_path):
    fill(tmp_path, single_seed(a=[100] * 4, b=[101, 102, 103, 104]))
    plan = json.loads((tmp_path / "plan.json").read_text())
    plan["instances"] += [row | {"instance": row["instance"] + "-copy"} for row in plan["instances"]]
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    compared = compare(tmp_path)
    assert compared.pairs.select("better", "p").row(0) == (4, 0.125)
    assert compared.summary["runs"].to_list() == [4, 4]
    assert compared.caveats[0].startswith("copies of an instance count once: 4 left out")


def test_different_programs_under_one_name_are_never_pooled(tmp_path):
    fill(tmp_path / "wspt", single_seed(mine=[100, 100]), program="--wspt")
    fill(tmp_path / "latest", single_seed(mine=[150, 150]), program="--latest")
    rows = compare(tmp_path / "wspt", tmp_path / "latest").summary.select("configuration", "mean_gap").rows()
    assert rows == [("wspt: mine", 0), ("latest: mine", 50)]

    fill(tmp_path / "wspt", single_seed(mine=[120, 120]), program="--changed")
    compared = compare(tmp_path / "wspt", everything=True)
    assert compared.summary.select("configuration", "mean_gap").rows() == [("mine (variant 2)", 0), ("mine", 20)]
    assert "kept apart as variants" in compared.caveats[0]


def test_a_winner_with_warnings_is_not_called_the_best_without_them(tmp_path):
    fill(tmp_path, single_seed(a=[100] * 8, b=range(101, 109)), counters='{"warning: it overran": 1}')
    assert compare(tmp_path).verdict.startswith("a is the best, but see the warnings about the runs.")


def test_warnings_of_runs_are_caveats_and_no_counters(tmp_path):
    counters = json.dumps({"warning: took <too> long": 1, "moves": 3, "configuration": 1, "^a.*$": 2})
    fill(tmp_path, single_seed(a=[100, 100], b=[101, 101]), counters=counters)
    compared = compare(tmp_path)
    assert compared.caveats == ["4 runs of a, b: took <too> long"]
    assert compared.counters.columns == ["configuration", "moves", "configuration_", "^a.*$"]
    for page in (report(tmp_path).read_text(), compared._repr_html_()):
        assert "4 runs of a, b: took &lt;too&gt; long" in page


@pytest.mark.parametrize(
    ("time_limit", "cpu_seconds", "is_starved"), [(1, 0.4, True), (1, 0.98, False), (None, 0.4, False), (9, 0.4, False)]
)
def test_runs_that_were_starved_until_their_limit_are_named(tmp_path, time_limit, cpu_seconds, is_starved):
    experiment = fill(tmp_path, single_seed(a=[100, 100]), time_limit=time_limit, cpu_seconds=cpu_seconds)
    lines = caveats(load_results([experiment]))
    assert [line.partition(" on average")[0] for line in lines] == [
        "2 time-limited runs of a starved, with 40 % of a CPU core"
    ] * is_starved


@pytest.mark.parametrize("time_limit", [None, 5])
def test_figures_of_time_are_left_out_under_a_fixed_limit(tmp_path, time_limit):
    fill(tmp_path, single_seed(a=[100, 100], b=[101, 102]), time_limit=time_limit, swept="theta")
    page = report(tmp_path).read_text()
    assert 'id="heat-map"' in page
    assert ('id="front"' in page, "mean seconds" in page) == (time_limit is None,) * 2


def test_tables_say_where_targets_come_from_and_mark_a_new_best(tmp_path):
    references = [Reference(100, 100, "a paper"), Reference(100, 90, "a paper"), Reference(100, None, "our records")]
    fill(tmp_path, single_seed(a=[100, 99, 100, 7], b=[101, 101, 101, 8]), references=references)
    compared = compare(tmp_path)
    assert compared.summary["new_best"].to_list() == [1, 0]
    assert compared.targets.select("target", "proved", "best_found", "new_best").rows() == [
        (100, True, 100, False),
        (100, False, 99, True),
        (100, False, 100, False),
        (7, False, 7, False),
    ]
    sentence = "Targets: 2 from a paper; 1 from our records; 1 from the best found here. Proved optimal: 1 of 4."
    assert sentence in schedlab(tmp_path, "compare", ".").stdout
    assert sentence in (page := report(tmp_path).read_text())
    assert 'id="new-bests"' in page
