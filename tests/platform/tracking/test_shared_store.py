"""Stores that MLFLOW_TRACKING_URI names: a real MLflow server, and a real PostgreSQL."""

import shutil
import socket

import pytest

from harness import assert_undisturbed, schedlab, slow_spec, start
from schedlab.tracking.database import ensure_database
from schedlab.tracking.membership import Membership
from stores import fill
from tracked import client, free_port, mlflow_runs, postgresql, served


def test_a_moved_folder_keeps_its_owner_and_a_copy_or_another_user_gets_a_new_one(tmp_path, monkeypatch):
    (tmp_path / "first").mkdir()
    original = Membership.of(tmp_path / "first")
    original.save()
    owner = original.owner
    shutil.copytree(tmp_path / "first", tmp_path / "copy")
    assert Membership.of(tmp_path / "copy").owner != owner
    (tmp_path / "first").rename(tmp_path / "moved")
    assert Membership.of(tmp_path / "moved").owner == owner
    monkeypatch.setenv("LOGNAME", "somebody-else")
    assert Membership.of(tmp_path / "moved").owner != owner


@pytest.mark.slow
def test_two_drivers_of_one_name_share_an_empty_postgresql_and_keep_their_own_runs(tmp_path):
    seeds = {"first": 2, "second": 3}
    with postgresql() as uri:
        drivers = []
        for user, count in seeds.items():
            slow_spec(tmp_path / user, count, 0)
            env = {"MLFLOW_TRACKING_URI": uri, "LOGNAME": user}
            drivers.append(start(tmp_path / user, "run", "slow.toml", "--workers", 1, env=env))
        assert [driver.wait() for driver in drivers] == [0, 0]
        for user in seeds:
            assert "warning" not in (tmp_path / user / "driver.log").read_text()
        schedlab(tmp_path / "second", "sync", env=env)

        runs = mlflow_runs(uri, "slow")
        counts = sorted((run.data.tags["mlflow.user"], run.data.metrics["runs"]) for run in runs)
        assert counts == [("first", 4), ("first", 4), ("second", 6), ("second", 6)]
        for parent in (run for run in runs if "mlflow.parentRunId" not in run.data.tags):
            assert parent.info.artifact_uri.startswith((tmp_path / parent.data.tags["mlflow.user"]).as_uri())
            assert "report.html" in [item.path for item in client(uri).list_artifacts(parent.info.run_id)]


@pytest.mark.slow
def test_sync_replaces_stale_curves_and_dropped_configurations_in_a_shared_store(tmp_path):
    ensure_database(tmp_path / "shared.db")
    uri = f"sqlite:///{tmp_path}/shared.db"
    for table in ({"a": [[100]], "b": [[110]], "dropped": [[120]]}, {"a": [[100]], "b": [[150]]}):
        shutil.rmtree(tmp_path / "e/runs", ignore_errors=True)
        fill(tmp_path / "e", table)
        schedlab(tmp_path, "sync", "e", env={"MLFLOW_TRACKING_URI": uri})
    runs = {run.info.run_name: run.info.run_id for run in mlflow_runs(uri, "e")}
    assert (runs.keys(), len(mlflow_runs(uri, "e"))) == ({"e", "a", "b"}, 3)
    assert [point.value for point in client(uri).get_metric_history(runs["b"], "gap_over_time_ms")] == [50]


@pytest.mark.slow
def test_a_server_that_is_down_costs_one_warning_and_catches_up(tmp_path):
    slow_spec(tmp_path, 3, 0)
    port = free_port()
    env = {"MLFLOW_TRACKING_URI": f"http://127.0.0.1:{port}"}
    assert schedlab(tmp_path, "run", "slow.toml", env=env).stderr.count("MLflow cannot be updated") == 1
    assert_undisturbed(tmp_path / "results/slow", 3)
    (tmp_path / "server").mkdir()
    ensure_database(tmp_path / "server/mlflow.db")
    with served(tmp_path / "server", port) as url:
        assert "warning" not in schedlab(tmp_path, "run", "slow.toml", env=env).stderr
        assert [run.data.metrics["runs"] for run in mlflow_runs(url, "slow")] == [6, 6]
    assert not (tmp_path / "results/mlflow.db").exists()


@pytest.mark.slow
def test_a_server_that_never_answers_costs_one_warning(tmp_path):
    slow_spec(tmp_path, 3, 0)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        env = {"MLFLOW_TRACKING_URI": f"http://127.0.0.1:{silent.getsockname()[1]}", "MLFLOW_HTTP_REQUEST_TIMEOUT": "2"}
        assert schedlab(tmp_path, "run", "slow.toml", env=env).stderr.count("MLflow cannot be updated") == 1
    assert_undisturbed(tmp_path / "results/slow", 3)
