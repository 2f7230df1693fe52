"""DIR/mlflow.db, written without MLflow's client and read back with it."""

import json
import shutil
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import ROOT, slow_spec, start, stored, wait_until
from schedlab import InputError, compare
from schedlab.tracking import names
from schedlab.tracking.companion import Tracker, sync
from schedlab.tracking.database import ensure_database
from stores import fill
from tracked import client, family, mlflow_runs

TABLE = {"a": [[100], [200]], "b": [[110], [260]]}


def finish(experiment):
    """What a driver does after its last run."""
    with Tracker(experiment) as tracker:
        tracker.finish()
    assert tracker.failure is None


def curve(results, run):
    return [(one.step, one.value) for one in client(results).get_metric_history(run.info.run_id, "gap_over_time_ms")]


def test_the_view_holds_the_ranking_the_verdict_and_the_artifacts(tmp_path):
    counters = json.dumps({"rank": 7, "moves": 3, "warning: was <late>": 1})
    finish(fill(tmp_path / "e", TABLE, swept="theta", counters=counters))
    parent, children = family(tmp_path, "e")
    second = children["swept theta=b"]
    assert (second.data.params, second.info.status) == ({"solver": "swept", "theta": "b"}, "FINISHED")
    expected = {"mean_gap": 20, "rank": 2, "among_best": 1, "behind_first": 20, "p_adjusted": 0.5, "counter_rank": 7}
    assert second.data.metrics.items() >= expected.items()
    assert not any("warning" in name for name in second.data.metrics)
    note = parent.data.tags["mlflow.note.content"]
    assert note.startswith(compare(tmp_path / "e").verdict.splitlines()[0])
    assert "was &lt;late>" in note
    listed = client(tmp_path).list_artifacts(parent.info.run_id)
    assert {item.path for item in listed} == {"report.html", "best-schedules"}


def test_finishing_imports_neither_mlflow_nor_matplotlib_and_leaves_no_process(tmp_path):
    fill(tmp_path / "e", TABLE)
    script = """if True:
        import pathlib, sys, psutil
        from schedlab.store.experiment import Experiment
        from schedlab.tracking.companion import Tracker
        with Tracker(Experiment(pathlib.Path("e"))) as tracker:
            tracker.start()
            tracker.finish()
            print({"mlflow", "matplotlib", "scipy.stats"} & set(sys.modules), psutil.Process().children())
    """
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("set() []\n", "")
    assert len(family(tmp_path, "e")[1]) == 2


def test_sync_replaces_all_that_is_stale_and_keeps_what_the_user_added(tmp_path):
    finish(fill(tmp_path / "e", TABLE | {"dropped": [[300], [300]]}))
    parent, before = family(tmp_path, "e")
    client(tmp_path).set_tag(before["b"].info.run_id, "mine", "keep")
    client(tmp_path).set_tag(parent.info.run_id, "mlflow.note.content", "my own words")
    client(tmp_path).log_metric(before["b"].info.run_id, "mean_gap", -1, step=9)
    client(tmp_path).delete_run(before["a"].info.run_id)
    assert curve(tmp_path, before["b"]) == [(1000, 20)]

    shutil.rmtree(tmp_path / "e/runs")
    fill(tmp_path / "e", {"a": [[100], [200]], "b": [[150], [300]]})
    sync(tmp_path / "e")
    parent, after = family(tmp_path, "e")
    assert {name: run.info.run_id for name, run in after.items()} == {name: before[name].info.run_id for name in "ab"}
    assert (after["b"].data.metrics["mean_gap"], curve(tmp_path, after["b"])) == (50, [(1000, 50)])
    assert (after["b"].data.tags["mine"], parent.data.tags["mlflow.note.content"]) == ("keep", "my own words")
    assert "<svg" in next(tmp_path.glob("mlartifacts/e/*/artifacts/report.html")).read_text()


def test_a_tuning_of_the_first_release_shows_its_winner(tmp_path):
    shutil.copytree(ROOT / "tests/fixtures/format-1/tuning", tmp_path / "tuning")
    sync(tmp_path / "tuning")
    winners = [run for run in family(tmp_path, "tuning")[1].values() if run.data.metrics["winner"]]
    assert sorted(run.data.tags["schedlab.kind"] for run in winners) == ["candidate", "configuration"]
    assert winners[0].data.params == winners[1].data.params


def test_a_large_store_is_left_to_the_tracker_process(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("schedlab.tracking.companion._MOST_BYTES_IN_DRIVER", 0)
    finish(fill(tmp_path / "e", TABLE))
    assert capsys.readouterr().err == "Updating MLflow.\n"
    assert family(tmp_path, "e")[1]["b"].data.metrics["rank"] == 2


def test_a_moved_folder_is_followed(tmp_path):
    old, new = tmp_path / "old", tmp_path / "new place %20?"
    for name in ("e", "other"):
        finish(fill(old / name, TABLE))
    old.rename(new)
    finish(fill(new / "e", TABLE))
    assert not old.exists()
    new = new.rename(tmp_path / "last")
    sync(new / "e")
    for name in ("e", "other"):
        run_id = family(new, name)[0].info.run_id
        assert "report.html" in [item.path for item in client(new).list_artifacts(run_id)]
    assert list(tmp_path.iterdir()) == [new]


def test_a_deleted_database_is_refilled_by_each_experiment(tmp_path):
    experiments = [fill(tmp_path / name, TABLE) for name in ("e", "other")]
    for _ in range(2):
        (tmp_path / "mlflow.db").unlink(missing_ok=True)
        for experiment in experiments:
            finish(experiment)
    assert len(family(tmp_path, "other")[1]) == 2


@pytest.mark.parametrize("is_networked", ["0", "1"])
def test_writers_at_once_lose_and_double_nothing(tmp_path, monkeypatch, is_networked):
    monkeypatch.setenv("SCHEDLAB_NETWORK_FS", is_networked)
    experiments = [fill(tmp_path / name, TABLE) for name in ("e", "other")]
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(finish, experiments * 2))
    assert [len(family(tmp_path, name)[1]) for name in ("e", "other")] == [2, 2]


def test_on_a_network_file_system_the_database_is_only_ever_replaced(tmp_path, monkeypatch):
    monkeypatch.setenv("SCHEDLAB_NETWORK_FS", "1")
    ensure_database(tmp_path / "mlflow.db")
    before = (tmp_path / "mlflow.db").read_bytes()
    with (tmp_path / "mlflow.db").open("rb") as opened_earlier:
        finish(fill(tmp_path / "e", TABLE))
        assert opened_earlier.read() == before
    assert len(family(tmp_path, "e")[1]) == 2


def test_a_damaged_database_is_named_with_its_remedy(tmp_path, capsys):
    experiment = fill(tmp_path / "e", TABLE)
    (tmp_path / "mlflow.db").write_text("no database" * 100)
    with Tracker(experiment) as tracker:
        tracker.finish()
    assert capsys.readouterr().err.count("MLflow cannot be updated") == 1
    with pytest.raises(InputError, match=r"mlflow\.db: file is not a database; remove it"):
        sync(tmp_path / "e")


@pytest.mark.slow
def test_tables_of_another_mlflow_are_left_to_its_client(tmp_path):
    finish(fill(tmp_path / "e", TABLE))
    with sqlite3.connect(tmp_path / "mlflow.db") as connection:
        connection.executescript(
            """drop table params; create table params (key text, value text, run_uuid text,
            later text not null on conflict ignore, primary key (key, run_uuid))"""
        )
    finish(fill(tmp_path / "e", TABLE | {"c": [[100], [200]]}))
    assert (tmp_path / "e/.mlflow-owner").exists()
    assert family(tmp_path, "e")[1].keys() == {"a", "b", "c"}


@pytest.mark.slow
def test_a_locked_store_holds_up_no_run_and_catches_up_during_the_sweep(tmp_path):
    slow_spec(tmp_path, 5000, 0.2)
    (tmp_path / "results").mkdir()
    ensure_database(tmp_path / "results/mlflow.db")
    lock = sqlite3.connect(tmp_path / "results/mlflow.db", isolation_level=None)
    lock.execute("begin exclusive")
    driver, log = start(tmp_path, "run", "slow.toml", "--workers", 1), tmp_path / "driver.log"
    try:
        wait_until(lambda: "MLflow cannot be updated" in log.read_text(), "the warning")
        seen = stored(tmp_path / "results/slow")
        wait_until(lambda: stored(tmp_path / "results/slow") > seen, "more rows")
        lock.close()
        wait_until(
            lambda: sum(run.data.metrics.get("runs", 0) > 0 for run in mlflow_runs(tmp_path / "results", "slow")) == 2,
            "MLflow",
        )
        assert driver.poll() is None
        assert log.read_text().count("MLflow cannot be updated") == 1
    finally:
        driver.terminate()
        driver.wait()


def test_names_that_mlflow_refuses_stay_distinct():
    from mlflow.utils.validation import _validate_metric_name

    keys = [names.key(name) for name in ("gap%", "gap@", "../x", "a[1]=2", "x" * 999)]
    for key in keys:
        _validate_metric_name(key)
    assert len(set(keys)) == 5
