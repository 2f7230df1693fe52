"""What makes the start short, and how many workers it brings."""

import os
import subprocess
import sys

import pytest

from harness import write
from schedlab_solvers.cores import usable_cores

V1 = {"cgroup": "4:cpu,cpuacct:/a/b\n0::/\n", "kind": "cgroup cgroup rw,cpu,cpuacct"}
V2 = {"cgroup": "0::/a/b\n", "kind": "cgroup2 cgroup2 rw"}


def v1_quota(folder, microseconds):
    return {f"{folder}/cpu.cfs_quota_us": f"{microseconds}\n", f"{folder}/cpu.cfs_period_us": "100000\n"}


@pytest.mark.parametrize(
    ("version", "mounted", "files", "cores"),
    [
        (V2, "/", {"a/b/cpu.max": "max 100000\n"}, 64),
        (V2, "/", {"a/b/cpu.max": "250000 100000\n"}, 2),
        (V2, "/", {"a/b/cpu.max": "10000 100000\n"}, 1),
        (V2, "/", {"a/b/cpu.max": "800000 100000\n", "a/cpu.max": "150000 50000\n"}, 3),
        (V2, "/", {"a/b/cpu.max": "9900000 100000\n"}, 64),
        (V2, "/", {"a/b/cpu.max": "damaged"}, 64),
        (V1, "/", v1_quota("a/b", -1), 64),
        (V1, "/", v1_quota("a/b", -1) | v1_quota("a", 400000), 4),
        (V1, "/a/b", v1_quota(".", 500000), 5),  # in a container
    ],
)
def test_a_cpu_quota_bounds_the_default_number_of_workers(tmp_path, monkeypatch, version, mounted, files, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    write(tmp_path, "proc/cgroup", version["cgroup"])
    write(tmp_path, "proc/mountinfo", f"30 24 0:26 {mounted} {tmp_path}/groups rw shared:4 - {version['kind']}\n")
    for name, text in files.items():
        write(tmp_path / "groups", name, text)
    assert usable_cores(tmp_path / "proc") == cores


def test_pandas_is_spared_until_a_solver_wants_it():
    script = """if True:
        import sys, pyarrow
        from schedlab.imports import spare_pandas

        spare_pandas()
        pyarrow.array([1.5])
        assert "pandas" not in sys.modules
        import pandas
        print(pyarrow.array(pandas.Series([1.0, float("nan")])).to_pylist())
    """
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[1.0, None]\n"
