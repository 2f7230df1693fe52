"""`submit`, against a real Slurm."""

import shutil
import tempfile
import time
from pathlib import Path

import pytest

from harness import assert_undisturbed, flip_tuning, rows, schedlab, slow_spec, stored, wait_until, write
from schedlab import InputError
from schedlab.engine.nodes.allocation import cores_by_node
from schedlab.slurm.queue import JobState
from schedlab.slurm.script import JobRequest
from slurm import has_slurm, sandbox

needs_slurm = pytest.mark.skipif(not has_slurm(), reason="needs root, Slurm and SCHEDLAB_SLURM_SANDBOX")
HOSTILE = "a b'c\"d $(touch pwned) `touch pwned`;%j\\n#\n#SBATCH --hold é"

# Like harness.SLOW_SOLVER, but it signs in with its node and its home, and crawls until it finds a file.
SOLVER = """
    import os, pathlib, random, time

    def solve(instance, seed, pause=0.0):
        signs = pathlib.Path(os.environ["TMPDIR"])
        (signs / f"{os.environ['SLURMD_NODENAME']}.home").write_text(os.environ["HOME"])
        time.sleep(0 if (signs / "hurry").exists() else pause)
        return random.Random(seed).sample(range(instance.n), instance.n)
"""


@pytest.fixture
def scratch():
    folder = Path(tempfile.mkdtemp(prefix="s", dir="/tmp"))  # short enough for Ray's sockets
    folder.chmod(0o755)  # munge insists
    yield folder
    shutil.rmtree(folder, ignore_errors=True)


@pytest.fixture
def slurm(scratch):
    with sandbox(scratch) as slurm:
        yield slurm


@pytest.mark.slow
@needs_slurm
def test_a_sweep_survives_scancel_and_its_wall_time(slurm, scratch, tmp_path):
    folder = tmp_path / HOSTILE
    slow_spec(folder, 1000, 0.5, extra="retries = 0")  # a cancelled job must not count against a run
    write(folder, "slow.py", SOLVER)
    experiment = folder / "results/slow"
    submit = ["submit", "slow.toml", "--nodes", 2, "--cpus", 1, "--time", 30, "--no-mlflow"]

    comment = HOSTILE.replace("\n", " ")
    assert "Submitted job 1" in slurm.schedlab(folder, *submit, "--", "--comment", comment).stdout
    assert slurm.command("squeue", "--noheader", "--format=%k") == comment
    assert "is submitted already, as job 1" in slurm.schedlab(folder, *submit, status=2).stderr
    wait_until(lambda: len(list(scratch.glob("n?.home"))) == 2 and stored(experiment), "both nodes to work")
    status = slurm.schedlab(folder, "status", experiment).stdout
    assert "Slurm job 1: running on n[1-2]" in status
    processes = slurm.job_processes()
    token = next(process.environ()["RAY_AUTH_TOKEN"] for process in processes if process.name() == "raylet")
    assert not any(token in " ".join(process.cmdline()) for process in processes)
    before = stored(experiment)
    slurm.command("scancel", "1")
    slurm.wait_until_idle()
    assert stored(experiment) >= before
    assert "Interrupted. The finished runs are stored" in (experiment / "job.log").read_text()

    before, waiting = stored(experiment), slurm.start(folder, *submit, "--wait")
    wait_until(lambda: stored(experiment) > before, "the second job to work")
    slurm.command("scancel", "--batch", "--signal=USR1", "2")  # as if its wall time were near
    wait_until(lambda: slurm.command("squeue", "--noheader", "--format=%T") == "PENDING", "the job to requeue itself")
    time.sleep(2)  # Slurm revokes a job's credential by the second, and fails a restart that comes too soon
    (scratch / "hurry").touch()
    slurm.command("scontrol", "update", "JobId=2", "StartTime=now")  # Slurm would wait two minutes
    assert waiting.wait(400) == 0
    assert "Ranking" in (folder / "driver.log").read_text()
    assert_undisturbed(experiment, 1000)
    slurm.wait_until_idle()
    assert {home.read_text() for home in scratch.glob("n?.home")} == {str(Path.home())}
    assert token not in (experiment / "job.log").read_text() + (experiment / "job.sbatch").read_text()
    assert list(tmp_path.rglob("pwned")) == list(scratch.glob("sl-*")) == []


@pytest.mark.slow
@needs_slurm
def test_a_tuning_and_a_failing_sweep_share_a_node(slurm, tmp_path):
    tmp_path /= "100%j"
    flip_tuning(tmp_path)
    slow_spec(tmp_path, 2, 0)
    write(tmp_path, "slow.py", "def solve(instance, pause=0.0):\n    return [0]")
    place = ["--cpus", 1, "--memory", "2G", "--partition", "all", "--no-mlflow", "--nodelist=n1"]
    slurm.schedlab(tmp_path, "submit", "flip.toml", *place)
    assert "4 runs failed" in slurm.schedlab(tmp_path, "submit", "slow.toml", "--wait", *place, status=1).stderr
    slurm.wait_until_idle()
    assert "exit status 0" in slurm.schedlab(tmp_path, "status", "results/flip").stdout
    assert (tmp_path / "results/flip/winner.toml").exists()
    assert set(rows(tmp_path / "results/flip")["status"]) == {"feasible"}


def test_the_spec_is_checked_and_a_dry_run_only_prints_the_script(tmp_path):
    slow_spec(tmp_path, 2, 0)
    script = schedlab(tmp_path, "submit", "slow.toml", "--dry-run", "--cpus", 8, "--", "-C", "a&b", "--qos=x").stdout
    assert {"#SBATCH --cpus-per-task=8", "#SBATCH -C a&b", "#SBATCH --qos=x"} <= set(script.splitlines())
    slow_spec(tmp_path, 2, 0, extra="sedes = 3")
    assert "sedes" in schedlab(tmp_path, "submit", "slow.toml", status=2, env={"PATH": ""}).stderr
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"nodes": 0}, "--nodes must be at least 1"),
        ({"time": "soon"}, "--time must be"),
        ({"memory": "1.5 G"}, "--memory must be"),
        ({"partition": "a\nrm -r ~"}, "line break"),
        ({"further": ["other.toml"]}, "submit takes one spec"),
        ({"further": ["--array=1-9"]}, "--array cannot be passed on"),
    ],
)
def test_a_bad_request_is_named(options, cause):
    with pytest.raises(InputError, match=cause):
        JobRequest(**options)


def test_slurms_notations():
    assert cores_by_node("32(x2),16") == [32, 32, 16]
    times = {"0:59": 59, "1:02:03": 3723, "2-00:00:01": 172801, "UNLIMITED": None}
    assert {text: JobState("RUNNING", "n1", text).seconds_left for text in times} == times
