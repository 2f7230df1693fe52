"""A real head and worker nodes. The tests share them, and so run in order."""

import json
import shutil
import signal
import socket
import time

import pytest

from cluster import Cluster
from harness import ROOT, assert_undisturbed, flip_tuning, rows, schedlab, slow_spec, start, stored, wait_until, write
from schedlab import generate, solve
from schedlab_solvers.compilation import kernel_cache, warm_up
from schedlab_solvers.registry import find_solver

pytestmark = pytest.mark.slow

# Like harness.SLOW_SOLVER, but it signs in on its node, and hurries once it finds a file there.
SOLVER = """
    import os, pathlib, random, time

    def solve(instance, seed, pause=0.0):
        home = pathlib.Path.home()
        with (home / "worked").open("a") as signed:
            signed.write("x")
        time.sleep(0 if (home / "hurry").exists() else pause)
        return random.Random(seed).sample(range(instance.n), instance.n)
"""


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    cluster = Cluster(hidden=tmp_path_factory.mktemp("driver"))
    try:
        cluster.start(0)
        cluster.wait_for(0)
        cluster.start(1)
        cluster.start(2)
        cluster.wait_for(1, 2)
        yield cluster
    finally:
        cluster.close()


def on(cluster, command, spec, *more, launch=schedlab, env=None, **options):
    arguments = [command, spec, *more, "--address", cluster.address, "--no-mlflow"]
    return launch(
        cluster.hidden, *arguments, env=cluster.environment() | (env or {}), prefix=cluster.prefix(), **options
    )


def runs_on(cluster, number):
    path = cluster.folder / str(number) / "worked"
    return path.stat().st_size if path.exists() else 0


def test_a_proof_is_shared_by_nodes_that_see_none_of_the_drivers_files(cluster):
    schedlab(cluster.hidden, "generate", "tardiness", "-n", 20, "-o", "one.json")
    warm_up(find_solver("tardiness", "exact"), generate("tardiness", 20).instance)
    for number in range(3):  # spares three compilations
        shutil.copytree(kernel_cache(), cluster.folder / f"{number}/cache/kernels", dirs_exist_ok=True)
    arguments = ["solve", "one.json", "--solver", "exact", "--json", "--address", cluster.address]
    result = json.loads(schedlab(cluster.hidden, *arguments, env=cluster.environment(), prefix=cluster.prefix()).stdout)
    assert (result["status"], result["objective"]) == ("optimal", solve(generate("tardiness", 20), "exact").objective)


def test_a_missing_or_wrong_token_is_named(cluster):
    slow_spec(cluster.hidden, 1, 0)
    assert "refuses this token" in on(cluster, "run", "slow.toml", env={"RAY_AUTH_TOKEN": "wrong"}, status=2).stderr
    assert "none was found" in on(cluster, "run", "slow.toml", env={"RAY_AUTH_TOKEN": ""}, status=2).stderr


def test_nodes_compile_for_themselves_and_a_tuning_runs_there(cluster):
    write(
        cluster.hidden, "edd.toml", "instances = [{ generate = 'orders', n = 6 }]\nseeds = 40\n[[solver]]\nname = 'edd'"
    )
    on(cluster, "run", "edd.toml")
    assert (
        rows(cluster.hidden / "results/edd")["objective"].to_list()
        == [solve(generate("orders", 6), "edd").objective] * 40
    )
    assert list(cluster.folder.glob("[12]/cache/kernels/orders.rules-*"))
    flip_tuning(cluster.hidden)
    assert "[[solver]]" in on(cluster, "tune", "flip.toml").stdout


def test_an_open_port_that_is_not_rays_is_named(tmp_path):
    slow_spec(tmp_path, 1, 0)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"127.0.0.1:{silent.getsockname()[1]}"
        assert (
            "is not that of a Ray head" in schedlab(tmp_path, "run", "slow.toml", "--address", address, status=2).stderr
        )


def test_a_shared_cluster_is_used_where_it_is_free_and_asked_for_cores_only_while_a_driver_lives(cluster):
    def requested():
        return int(neighbour.ask("requested"))

    slow_spec(cluster.hidden, 1, 0)
    with cluster.neighbour() as neighbour:
        for number in (1, 2):  # a pool that ignored the neighbour would wait for ever on one of the two
            neighbour.ask(f"occupy {number}")
            on(cluster, "run", "slow.toml", "--workers", 1, "--out", f"beside-{number}")
            assert_undisturbed(cluster.hidden / f"beside-{number}/slow", 1)
            assert requested() == 0
        slow_spec(cluster.hidden, 20, 600)
        driver = on(cluster, "run", "slow.toml", "--out", "killed", launch=start)
        try:
            wait_until(lambda: requested() >= 41, "a request for 40 runs and the neighbour's core")
        finally:
            driver.kill()
        wait_until(lambda: requested() == 0, "the request of the killed driver to be withdrawn")


def test_nodes_that_are_cut_off_killed_or_late_cost_no_run(cluster):
    slow_spec(cluster.hidden, 1500, 0.5, extra="retries = 0")  # a node's fault must not count against a run
    write(cluster.hidden, "slow.py", SOLVER)
    driver, experiment = on(cluster, "run", "slow.toml", launch=start), cluster.hidden / "results/slow"
    try:
        wait_until(lambda: runs_on(cluster, 1) and runs_on(cluster, 2), "both nodes to work")
        cluster.connect(1, False)
        time.sleep(2)  # far less than Ray waits
        cluster.connect(1, True)
        before = runs_on(cluster, 1)
        wait_until(lambda: runs_on(cluster, 1) > before + 10, "node 1 to work again")
        cluster.kill(2)
        cluster.connect(1, False)  # this time, for longer than Ray waits
        cluster.start(3)
        wait_until(lambda: runs_on(cluster, 3), "the late node to work")
        (cluster.folder / "3/hurry").touch()
        wait_until(lambda: stored(experiment) == 3000, "the lost nodes' runs to be done again")
        cluster.connect(1, True)
        assert driver.wait(300) == 0
    finally:
        driver.send_signal(signal.SIGKILL)
    assert_undisturbed(experiment, 1500)


def test_a_node_with_other_code_is_named_before_work_starts(cluster):
    other = cluster.folder / "other"
    shutil.copytree(ROOT / "solvers", other)
    write(other, "schedlab_solvers/extra.py", "CHANGED = True")
    cluster.start(4, PYTHONPATH=str(other))
    cluster.wait_for(4)
    slow_spec(cluster.hidden, 1501, 0)
    assert f"version mismatch: node {cluster.host(4)} has schedlab" in on(cluster, "run", "slow.toml", status=2).stderr
