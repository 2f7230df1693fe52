"""`--hosts`, against real SSH servers."""

import re
import shutil
import sys

import pytest

from harness import ROOT, assert_undisturbed, schedlab, slow_spec, start, stored, wait_until, write
from lab import Lab, can_build_lab
from schedlab import InputError, load_runs, run

needs_lab = pytest.mark.skipif(not can_build_lab(), reason="needs root, sshd, iproute2 and network namespaces")

# Like harness.SLOW_SOLVER, but it signs in at its host's home, and crawls until it finds a file there.
SOLVER = """
    import pathlib, random, time

    def solve(instance, seed, pause=0.0):
        (pathlib.Path.home() / "worked").touch()
        time.sleep(0 if (pathlib.Path.home() / "hurry").exists() else pause)
        return random.Random(seed).sample(range(instance.n), instance.n)
"""


@pytest.fixture
def lab(tmp_path):
    lab = Lab()
    try:
        for name in ("ann", "bob"):
            lab.add_host(name, hidden=[tmp_path])
        yield lab
    finally:
        lab.close()


def drive(lab, folder, *arguments, launch=schedlab, **options):
    return launch(folder, *arguments, "--no-mlflow", env=lab.environment, prefix=lab.prefix(), **options)


def start_crawling(lab, folder, hosts):
    slow_spec(folder, 1000, 0.5, extra="retries = 0")  # a host's fault must not count against a run
    write(folder, "slow.py", SOLVER)
    for name in ("ann", "bob"):
        (lab.folder / name / "worked").unlink(missing_ok=True)
    driver = drive(lab, folder, "run", "slow.toml", "--hosts", hosts, launch=start)
    wait_until(lambda: all((lab.folder / name / "worked").exists() for name in ("ann", "bob")), "both hosts to work")
    return driver


@pytest.mark.slow
@needs_lab
def test_bad_hosts_are_named_and_killing_a_host_or_the_driver_loses_nothing(lab, tmp_path):
    shutil.copytree(ROOT / "solvers", lab.folder / "other")
    write(lab.folder, "other/schedlab_solvers/extra.py", "CHANGED = True")
    lab.add_host("stale", variables={"PYTHONPATH": lab.folder / "other"})
    lab.add_host("bare", hidden=[sys.prefix])
    lab.add_host("locked", knows_user=False)
    lab.name_host("off", 99)
    experiment = tmp_path / "results/slow"

    driver = start_crawling(lab, tmp_path, "ann,off,bare,stale,locked,bob")
    wait_until(lambda: stored(experiment) and set(load_runs(experiment)["host"]) == {"ann", "bob"}, "rows of both")
    token = next(p.environ()["RAY_AUTH_TOKEN"] for p in lab.processes("ann") if p.name() == "raylet")
    assert not any(token in " ".join(p.cmdline()) for name in ("driver", "ann") for p in lab.processes(name))
    driver.kill()
    driver.wait()
    wait_until(lab.is_idle, "every process on every machine to end")
    assert list(lab.folder.glob("*/sl-*")) == []
    log = (tmp_path / "driver.log").read_text()
    assert re.search(r"off is left out: it is unreachable .*\n  ssh off true", log)
    assert re.search(r"bare is left out: it lacks schedlab, .*\n  .*ssh bare .*pip install", log)
    assert re.search(r"stale is left out: it has schedlab .*\n  .*ssh stale .*pip install", log)
    assert re.search(r"locked is left out: .*Permission denied.*\n  ssh-copy-id locked", log)

    driver = start_crawling(lab, tmp_path, "ann,bob")
    lab.power_cycle("bob")
    (lab.folder / "ann/hurry").touch()
    assert driver.wait(300) == 0
    assert "bob is lost" in (tmp_path / "driver.log").read_text()
    assert_undisturbed(experiment, 1000)
    wait_until(lab.is_idle, "every process on every machine to end")


@pytest.mark.slow
@needs_lab
def test_a_sweep_without_a_working_host_is_an_error(lab, tmp_path):
    lab.name_host("off", 99)
    slow_spec(tmp_path, 1, 0)
    assert "none of the hosts can work" in drive(lab, tmp_path, "run", "slow.toml", "--hosts", "off", status=2).stderr


@pytest.mark.parametrize("hosts", ["-oProxyCommand=touch x", "a b", "a;b", "$(x)", ",", ""])
def test_what_is_no_host_never_reaches_ssh(hosts):
    with pytest.raises(InputError, match="hosts: "):
        run("absent.toml", hosts=hosts)
