import re
import sys
from contextlib import closing

import pytest

from harness import flip_tuning, rows, schedlab, slow_spec, succeeds, write
from lab import Lab, can_build_lab

USER = """
    import subprocess, sys, urllib.request

    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    schedlab = [sys.executable, "-m", "schedlab"]
    subprocess.run([*schedlab, "run", "slow.toml"], check=True)
    with subprocess.Popen([*schedlab, "ui"], stderr=subprocess.PIPE, text=True) as ui:
        next(line for line in ui.stderr if "MLflow is at" in line)
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        assert b"MLflow" in opener.open("http://127.0.0.1:5000").read()
        ui.terminate()
"""
LOOPBACK = {"127.0.0.1", "::1", "::ffff:127.0.0.1"}
TRACE = [
    "strace",
    "-f",
    "--seccomp-bpf",
    "-qq",
    "-e",
    "trace=bind,connect,sendto,sendmsg",
    "-e",
    "signal=none",
    "-s",
    "0",
]


def traced_calls(path):
    """Each as (call, port, address)."""
    pattern = r'(bind|connect|sendto|sendmsg)\(.*?sin6?_port=htons\((\d+)\).*?"([0-9a-f.:]+)"'
    return set(re.findall(pattern, path.read_text()))


@pytest.mark.slow
@pytest.mark.skipif(
    not succeeds("unshare", "-rn", *TRACE, "ip", "link"), reason="needs strace, iproute2 and a network namespace"
)
def test_a_default_sweep_and_the_ui_use_loopback_alone(tmp_path):
    slow_spec(tmp_path, 2, 0)
    assert succeeds(
        "env", "-C", tmp_path, "unshare", "-rn", *TRACE, "-o", "calls", sys.executable, write(tmp_path, "user.py", USER)
    )
    calls = traced_calls(tmp_path / "calls")
    assert ("bind", "5000", "127.0.0.1") in calls
    assert {call for call in calls if call[2] not in LOOPBACK or call[1] == "53"} == set()


@pytest.mark.slow
@pytest.mark.skipif(not (can_build_lab() and succeeds(*TRACE, "true")), reason="needs root, sshd, strace and iproute2")
def test_a_tuning_over_ssh_uses_the_addresses_of_its_machines_alone(tmp_path):
    flip_tuning(tmp_path)
    with closing(Lab()) as lab:
        lab.add_host("ann", hidden=[tmp_path], prefix=[*TRACE, "-o", f"{lab.folder}/calls"])
        traced = [*lab.prefix(), *TRACE, "-o", "calls"]
        tuned = schedlab(
            tmp_path, "tune", "flip.toml", "--hosts", "ann", "--no-mlflow", env=lab.environment, prefix=traced
        )
        calls = traced_calls(tmp_path / "calls") | traced_calls(lab.folder / "calls")
    assert "[[solver]]" in tuned.stdout
    assert set(rows(tmp_path / "results/flip")["host"]) == {"ann"}
    reached = {address.removeprefix("::ffff:") for call, port, address in calls if call != "bind" and port != "22"}
    assert reached - LOOPBACK == {"10.78.0.1", "10.78.0.2"}
    assert "53" not in {port for _, port, _ in calls}
