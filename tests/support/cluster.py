"""A real Ray cluster for tests.

Where possible, each node has its own network namespace with no route out, and cannot see the driver's folder.
Elsewhere the nodes share loopback.
"""

import os
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from shutil import rmtree

import psutil

from harness import succeeds, wait_until
from schedlab.engine.nodes.privacy import private_environment
from tracked import free_port

# Started from Python, because `ray start` has no loopback-only form for worker nodes.
NODE = """
import sys, time
from ray._private import node, parameter

address, head, cores, folder = sys.argv[1:]
common = dict(node_ip_address=address, num_cpus=int(cores), temp_dir=folder)
common.update(object_store_memory=10**8, include_dashboard=False)
if cores == "0":
    patience = dict(health_check_period_ms=1000, health_check_timeout_ms=3000, health_check_failure_threshold=4)
    params = parameter.RayParams(gcs_server_port=int(head.split(":")[1]), _system_config=patience, **common)
else:
    params = parameter.RayParams(gcs_address=head, **common)
started = node.Node(params, head=cores == "0", shutdown_at_exit=False, spawn_reaper=False)
open(folder + "/ready", "w").close()
time.sleep(3600)
"""


class Cluster:
    def __init__(self, hidden):
        self.hidden, self.nodes, self.namespaces = hidden, {}, []
        self.folder = Path(tempfile.mkdtemp(prefix="sc", dir="/tmp"))
        self.isolated = not os.environ.get("SCHEDLAB_TEST_LOOPBACK") and succeeds(
            "ip", "netns", "add", self.namespace(0)
        )
        if self.isolated:
            self.namespaces.append(self.namespace(0))
            self.ip(
                0,
                "link add switch type bridge",
                f"address add {self.host(0)}/24 dev switch",
                "link set switch up",
                "link set lo up",
            )
        self.address = f"{self.host(0)}:{6379 if self.isolated else free_port()}"

    def namespace(self, number):
        return f"schedlab-{os.getpid()}-{number}"

    def host(self, number):
        return f"10.77.0.{number + 1}" if self.isolated else "127.0.0.1"

    def ip(self, number, *commands):
        for command in commands:
            subprocess.run(["ip", "-n", self.namespace(number), *command.split()], check=True)

    def prefix(self, number=0):
        return ["ip", "netns", "exec", self.namespace(number)] if self.isolated else []

    def environment(self, number=0):
        home = self.folder / str(number)
        home.mkdir(exist_ok=True)
        private = private_environment(home) | {"SCHEDLAB_USER_HOME": str(home), "SCHEDLAB_CACHE": str(home / "cache")}
        return private | {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": str(int(self.isolated)), "NODE": str(number)}

    def start(self, number, **extra):
        """Node 0 is the head, which takes no work."""
        env = os.environ | self.environment(number) | extra
        command = [sys.executable, "-c", NODE, self.host(number), self.address, str(min(number, 1)), env["HOME"]]
        if self.isolated and number:
            self._plug_in(number)
            command = ["sh", "-c", 'mount -t tmpfs none "$0" && exec "$@"', self.hidden, *command]
        with Path(env["HOME"], "log").open("w") as log:
            self.nodes[number] = subprocess.Popen(
                [*self.prefix(number), *command], cwd=env["HOME"], env=env, stdout=log, stderr=log
            )

    def wait_for(self, *numbers):
        for number in numbers:
            home = self.folder / str(number)
            wait_until(lambda: (home / "ready").exists() or self.nodes[number].poll() is not None, f"node {number}")  # noqa: B023
            assert self.nodes[number].poll() is None, (home / "log").read_text()

    def connect(self, number, is_up):
        if self.isolated:
            self.ip(0, f"link set port{number} {'up' if is_up else 'down'}")
        else:
            self._signal(number, signal.SIGCONT if is_up else signal.SIGSTOP)

    def kill(self, number):
        self._signal(number, signal.SIGKILL)
        self.nodes.pop(number).wait()

    def close(self):
        for number in sorted(self.nodes, reverse=True):
            self.kill(number)
        for namespace in self.namespaces:
            subprocess.run(["ip", "netns", "delete", namespace], check=False)
        rmtree(self.folder, ignore_errors=True)

    def _plug_in(self, number):
        subprocess.run(["ip", "netns", "add", self.namespace(number)], check=True)
        self.namespaces.append(self.namespace(number))
        self.ip(
            0,
            f"link add port{number} type veth peer name eth0 netns {self.namespace(number)}",
            f"link set port{number} master switch up",
        )
        self.ip(number, f"address add {self.host(number)}/24 dev eth0", "link set eth0 up", "link set lo up")

    def _signal(self, number, signal_number):
        with suppress(psutil.Error):
            root = psutil.Process(self.nodes[number].pid)
            for process in [*root.children(recursive=True), root]:
                with suppress(psutil.Error):
                    process.send_signal(signal_number)
