"""One driver per experiment, also where `flock` does not reach from one machine to another."""

import errno
import fcntl
import os
import subprocess
import sys
from types import SimpleNamespace

import psutil
import pytest

from schedlab import InputError
from schedlab.store import lock
from schedlab.store.file_system import is_networked

# A driver on another machine, whose flock stays on that machine, as with Lustre's `localflock`.
ELSEWHERE = """
import fcntl, pathlib, platform, sys
from schedlab.store import lease, lock

fcntl.flock, platform.node, lease.RENEWAL_SECONDS = lambda *_: None, lambda: "far", 0.05
with lock.exclusive(pathlib.Path(sys.argv[1])):
    print(flush=True)
    sys.stdin.read()
"""


@pytest.fixture
def far_driver(tmp_path, monkeypatch):
    monkeypatch.setenv("SCHEDLAB_NETWORK_FS", "1")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", ELSEWHERE, tmp_path], **pipes) as driver:
        assert driver.stdout.readline()
        yield driver


def test_a_driver_on_another_machine_is_respected_until_it_ends(tmp_path, far_driver):
    assert lock.holder(tmp_path) == f"process {far_driver.pid} on far"
    with pytest.raises(InputError, match=r"another driver is at work here \(process \d+ on far\)"):  # noqa: SIM117
        with lock.exclusive(tmp_path):
            pass
    far_driver.communicate()
    with lock.exclusive(tmp_path):
        assert f"process {os.getpid()}" in lock.holder(tmp_path)
    assert lock.holder(tmp_path) is None


def test_the_lease_of_a_killed_driver_lapses(tmp_path, far_driver):
    far_driver.kill()
    far_driver.wait()
    assert "on far" in lock.holder(tmp_path)
    os.utime(tmp_path / ".lock.lease", (0, 0))
    assert lock.holder(tmp_path) is None
    with lock.exclusive(tmp_path):
        assert f"process {os.getpid()}" in lock.holder(tmp_path)


def test_a_file_system_without_locks_gets_a_lease(tmp_path, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr(fcntl, "flock", unsupported)
    with lock.exclusive(tmp_path):
        assert f"process {os.getpid()}" in lock.holder(tmp_path)
    assert lock.holder(tmp_path) is None


def test_waiting_gives_up_on_a_lock_that_stays_held(tmp_path):
    with lock.waiting(tmp_path / "a", 1), pytest.raises(InputError, match="still locked"):  # noqa: SIM117
        with lock.waiting(tmp_path / "a", 0.1):
            pass


@pytest.mark.parametrize(("kind", "expected"), [("nfs4", True), ("lustre", True), ("fuse.sshfs", True), ("xfs", False)])
def test_the_innermost_mount_decides(tmp_path, monkeypatch, kind, expected):
    mounts = {"/": "nfs", str(tmp_path.resolve()): kind, f"{tmp_path.resolve()}/res": "ext4"}
    table = [SimpleNamespace(mountpoint=point, fstype=fstype) for point, fstype in mounts.items()]
    monkeypatch.setattr(psutil, "disk_partitions", lambda all: table)
    assert is_networked(tmp_path / "results/new") == expected
