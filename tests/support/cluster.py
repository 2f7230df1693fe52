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

# The head is Ray's own, with its autoscaler and agents. The others are lean, so they start on a busy machine too.
NODE = """
import pathlib, sys, time
from ray._private import node, parameter
from schedlab.engine.ray_services import start_services

ip, head, cores, folder = sys.argv[1:]
if cores == "0":
    patience = dict(health_check_period_ms=1000, health_check_timeout_ms=4000, health_check_failure_threshold=5)
    params = parameter.RayParams(
        node_ip_address=ip,
        gcs_server_port=int(head.split(":")[1]),
        num_cpus=0,
        temp_dir=folder,
        object_store_memory=10**8,
        include_dashboard=False,
        include_log_monitor=False,
        _system_config=patience,
    )
    started = node.Node(params, head=True, shutdown_at_exit=False, spawn_reaper=False)
else:
    start_services(ip, head, int(cores), pathlib.Path(folder))
open(folder + "/ready", "w").close()
time.sleep(3600)
"""
# Another program on the cluster. It answers each line of its input with one of output.
NEIGHBOUR = """
import json, sys
import ray
from ray._private.worker import global_worker
from ray.autoscaler.v2.sdk import get_cluster_resource_state
from ray.autoscaler.v2.utils import is_autoscaler_v2

ray.init(sys.argv[1], log_to_driver=False)
squatter = None
for line in sys.stdin:
    if line.startswith("occupy"):
        if squatter:
            ray.kill(squatter)
        nodes = sorted(node["NodeID"] for node in ray.nodes() if node["Alive"] and "CPU" in node["Resources"])
        there = {"ray.io/node-id": nodes[int(line.split()[1]) - 1]}
        squatter = ray.remote(num_cpus=1, label_selector=there)(type("Squatter", (), {})).remote()
        print(ray.get(squatter.__ray_ready__.remote()), flush=True)
    elif is_autoscaler_v2():
        constraints = get_cluster_resource_state(global_worker.gcs_client).cluster_resource_constraints
        print(sum(request.count for one in constraints for request in one.resource_requests), flush=True)
    else:
        request = global_worker.gcs_client.internal_kv_get(b"autoscaler_resource_request", None)
        print(len(json.loads(request or "[]")), flush=True)
"""


class Neighbour(subprocess.Popen):
    def ask(self, question):
        print(question, file=self.stdin, flush=True)
        answer = self.stdout.readline()
        assert answer, "the neighbour has failed"
        return answer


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
        return private | {"NODE": str(number)}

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

    def neighbour(self):
        command = [*self.prefix(), sys.executable, "-c", NEIGHBOUR, self.address]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        return Neighbour(command, env=os.environ | self.environment(), **pipes)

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
