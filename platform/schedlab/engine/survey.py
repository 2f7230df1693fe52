"""What the driver knows of the cluster's nodes: their cores, how many of those are free, and their code."""

import time
from concurrent.futures import Future

import ray
from ray._private.state import available_resources_per_node
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from schedlab.engine.nodes.crew import Crew
from schedlab.engine.nodes.installation import version_probe
from schedlab.messages import warn
from schedlab_instances.model.errors import InputError

_PROBE_SECONDS = 120


class Survey:
    def __init__(self, crew: Crew | None) -> None:
        """Without a crew, the cluster is someone else's, and others may be at work on it."""
        self.cores: dict[str, int] = {}  # by live node
        self.free: dict[str, int] = {}  # by live node, on a cluster that others may use
        self.taken_at = 0.0
        self._crew, self._is_one_machine = crew, crew is not None and not crew.has_members
        self._probes: dict[str, tuple[str, Future[str]]] = {}
        self._refused: set[str] = set()
        self._version = "" if self._is_one_machine else version_probe()()
        self.refresh()
        self._require_same_version()

    @property
    def usable_cores(self) -> int:
        return sum(cores for node, cores in self.cores.items() if node not in self._refused)

    def refresh(self) -> None:
        self.taken_at = time.monotonic()
        if self.cores and self._is_one_machine:
            return
        lost = self._crew.lost_nodes() if self._crew else set()  # Ray takes up to a minute to give a node up
        nodes = [node for node in ray.nodes() if node["Alive"] and node["Resources"].get("CPU", 0) >= 1]
        nodes = [node for node in nodes if node["NodeID"] not in lost]
        self.cores = {node["NodeID"]: int(node["Resources"]["CPU"]) for node in nodes}
        if self._crew is None:
            available = available_resources_per_node()
            self.free = {node: int(available.get(node, {}).get("CPU", 0)) for node in self.cores}
        for node in () if self._is_one_machine else nodes:
            if node["NodeID"] not in self._probes:
                there = NodeAffinitySchedulingStrategy(node["NodeID"], soft=False)
                probe = ray.remote(num_cpus=0)(version_probe()).options(scheduling_strategy=there)
                self._probes[node["NodeID"]] = node["NodeManagerAddress"], probe.remote().future()

    def is_fit(self, node: str) -> bool:
        """Whether the node is known to have the driver's code."""
        if self._is_one_machine:
            return True
        if node not in self._probes:
            return False
        probe = self._probes[node][1]
        if probe.done() and probe.exception():
            del self._probes[node]  # the next survey asks again
            return False
        if node not in self._refused and (mismatch := self._mismatch(node)):
            self._refused.add(node)
            warn(f"{mismatch}; it gets no work")
        return probe.done() and node not in self._refused

    def _require_same_version(self) -> None:
        deadline = time.monotonic() + _PROBE_SECONDS
        while time.monotonic() < deadline and not all(probe.done() for _, probe in self._probes.values()):
            time.sleep(0.05)
        for node in self._probes:
            if mismatch := self._mismatch(node):
                raise InputError(f"version mismatch: {mismatch}; install the same version on every node")

    def _mismatch(self, node: str) -> str | None:
        address, probe = self._probes[node]
        if probe.done() and not probe.exception() and probe.result() != self._version:
            return f"node {address} has {probe.result()}, but the driver has {self._version}"
        return None
