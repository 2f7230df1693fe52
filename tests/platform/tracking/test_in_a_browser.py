"""The links that `ui` prints, and the report, in a real Chromium."""

import re
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import pytest

import schedlab as api
from browser import open_page
from harness import schedlab, wait_until, write
from stores import fill
from tracked import family, free_port, mlflow_runs, served

pytestmark = pytest.mark.slow

SPEC = """
    name = "theta"
    instances = [{{ generate = "tardiness", n = 20, seeds = 3 }}]
    seeds = {seeds}
    [[solver]]
    name = "ils-rvnd-fast"
    params = {{ restarts = 3, iterations = "0.5n" }}
    grid = {{ theta = [0.1, 0.9], max_block = [1, 4] }}
"""


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tracked")
    for seeds in (1, 2):
        write(folder, "a.toml", SPEC.format(seeds=seeds))
        assert "warning" not in schedlab(folder, "run", "a.toml").stderr
    return folder / "results"


def test_the_view_is_complete_when_a_resumed_run_returns(results):
    children = family(results, "theta")[1]
    gaps = dict(api.compare(results / "theta").summary.select("configuration", "mean_gap").rows())
    assert {name: run.data.metrics["mean_gap"] for name, run in children.items()} == pytest.approx(gaps)
    assert {(run.data.metrics["runs"], run.data.params["iterations_per_n"]) for run in children.values()} == {
        (6, "0.5")
    }


def test_the_best_configuration_is_visible_without_a_click(results, tmp_path):
    from playwright.sync_api import expect

    best = api.compare(results / "theta").summary["configuration"][0]
    desktop = write(tmp_path, "browser", f'#!/bin/sh\necho "$1" > {tmp_path}/opened')
    desktop.chmod(0o755)
    with open_page() as page, served(results, free_port(), {"BROWSER": str(desktop)}):
        ranking, plot = re.findall(r"http://\S+", (results / "driver.log").read_text())
        wait_until(lambda: (tmp_path / "opened").exists() and (tmp_path / "opened").read_text(), "the browser")
        assert (tmp_path / "opened").read_text().strip() == ranking
        assert "<svg" in next(results.glob("mlartifacts/theta/*/artifacts/report.html")).read_text()

        page.goto(ranking)
        expect(page.locator('.ag-row[row-index="0"]').get_by_text(best)).to_be_in_viewport(ratio=1, timeout=90_000)
        for column in ("theta", "max_block", "mean_gap", "among_best"):
            expect(page.get_by_test_id(f"sort-header-{column}")).to_be_in_viewport(timeout=90_000)
        assert "Welcome to MLflow" not in page.inner_text("body")

        page.goto(plot)
        axes = page.locator(".parcoords .dimension .label")
        expect(axes).to_have_text(["max_block", "theta", "mean_gap"], timeout=90_000)


def test_on_a_network_file_system_ui_builds_the_view_and_follows_it_in_a_copy(tmp_path):
    env = {"SCHEDLAB_NETWORK_FS": "1"}
    fill(tmp_path / "e", {"a": [[100]]})
    with served(tmp_path, free_port(), env) as url:
        assert "MLflow shows a copy" in (tmp_path / "driver.log").read_text()
        assert family(url, "e")[1].keys() == {"a"}
        as_from_a_foreign_page = Request(url, headers={"Host": "elsewhere.example"})
        with pytest.raises(HTTPError, match="403"):
            build_opener(ProxyHandler({})).open(as_from_a_foreign_page)
        fill(tmp_path / "later", {"b": [[100]]})
        schedlab(tmp_path, "sync", "later", env=env)
        wait_until(lambda: mlflow_runs(url, "later"), "the copy to follow")


def test_the_report_works_offline_in_a_browser(results, tmp_path):
    schedlab(results, "report", "theta", "--figures", tmp_path)
    with open_page() as page:
        requests, errors = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", errors.append)
        page.goto((results / "theta/report.html").as_uri())
        assert api.compare(results / "theta").summary["configuration"][0] in page.inner_text(".answer strong")
        assert "θ (theta)" in page.locator("#heat-map svg").text_content()
        assert page.locator("figure svg").count() == len(list(tmp_path.glob("*.svg"))) >= 7
        with page.expect_download() as download:
            page.click("#heat-map figure a")
        assert download.value.path().read_text().startswith("<svg")
        assert (len(requests), errors) == (1, [])
