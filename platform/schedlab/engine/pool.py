"""The actors. The pool follows the cluster: it fills each node that joins, and forgets those that leave."""

import time
from collections import Counter
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
from queue import SimpleQueue
from typing import Any

import ray
from ray.autoscaler.sdk import request_resources
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from schedlab.engine.backlog import Job
from schedlab.engine.joining import version_probe
from schedlab.engine.protocol import Order, Reply, Task
from schedlab.engine.worker import Worker
from schedlab.messages import warn
from schedlab.runs.run import Limits
from schedlab_instances.model.errors import InputError

_SURVEY_SECONDS = 1.0
_PROBE_SECONDS = 120
_ActorClass = ray.remote(num_cpus=1)(Worker)


@dataclass(eq=False)
class Actor:
    handle: Any
    node: str
    is_ready: bool = False
    asked_at: float | None = None  # of the exchange under way
    jobs: dict[int, Job] = field(default_factory=dict)
    depth: int = 1  # how many jobs it should hold
    preparing: bool = False
    known: dict[int, Any] = field(default_factory=dict)  # the shared objects that it holds
    sources: dict[int, Any] = field(default_factory=dict)


class Pool:
    def __init__(self, limits: Limits, most_workers: int | None, is_cluster: bool) -> None:
        self.actors: set[Actor] = set()
        self.replies: SimpleQueue[tuple[Actor, Future[Reply]]] = SimpleQueue()
        self._limits, self._most_workers, self._is_cluster = limits, most_workers, is_cluster
        self._cores: dict[str, int] = {}  # by live node
        self._probes: dict[str, tuple[str, Future[str]]] = {}
        self._refused: set[str] = set()
        self._surveyed_at, self._requested = 0.0, 0
        self._version = version_probe()() if is_cluster else ""
        self._survey()
        self._require_same_version()

    @property
    def capacity(self) -> int:
        cores = sum(cores for node, cores in self._cores.items() if node not in self._refused)
        return min(cores, self._most_workers or cores)

    def resize(self, useful: int) -> None:
        """Grow towards `useful` actors, and ask the autoscaler for as many."""
        useful = min(useful, self._most_workers or useful)
        if time.monotonic() - self._surveyed_at >= _SURVEY_SECONDS:
            self._survey()
            self._request(useful)
        elif len(self.actors) >= min(useful, self.capacity):
            return
        placed = Counter(actor.node for actor in self.actors)
        free = [
            (slot, node)
            for node, cores in self._cores.items()
            if self._is_fit(node)
            for slot in range(placed[node], cores)
        ]
        for _, node in sorted(free)[: max(0, useful - len(self.actors))]:
            actor = Actor(_ActorClass.options(scheduling_strategy=_on(node)).remote(self._limits), node)
            self.actors.add(actor)
            self.ask(actor, [], 0.0)

    def ask(self, actor: Actor, jobs: list[Job], period: float) -> None:
        tasks = [
            Task(job.ticket, id(job.run.subject), id(job.run.source), id(job.run.setting), job.run.seed, job.part)
            for job in jobs
        ]
        needed = {id(shared): shared for job in jobs for shared in job.run[:3]}
        new = {key: shared for key, shared in needed.items() if key not in actor.known and key not in actor.sources}
        if jobs:
            actor.known = needed
            actor.sources |= {id(job.run.source): job.run.source for job in jobs}
            actor.jobs |= {job.ticket: job for job in jobs}
        actor.asked_at = time.monotonic()
        reply = actor.handle.exchange.remote(Order(tasks, new, period)).future()
        reply.add_done_callback(lambda future: self.replies.put((actor, future)))

    def dismiss(self, actor: Actor) -> None:
        self.actors.discard(actor)
        ray.kill(actor.handle)

    def has_node(self, node: str, *, look_again: bool = False) -> bool:
        if look_again:
            self._survey()
        return node in self._cores

    def close(self) -> None:
        if self._is_cluster:
            with suppress(ray.exceptions.RayError):
                self._request(0)
                for actor in list(self.actors):
                    self.dismiss(actor)

    def _survey(self) -> None:
        self._surveyed_at = time.monotonic()
        if self._cores and not self._is_cluster:
            return
        nodes = [node for node in ray.nodes() if node["Alive"] and node["Resources"].get("CPU", 0) >= 1]
        self._cores = {node["NodeID"]: int(node["Resources"]["CPU"]) for node in nodes}
        for node in nodes if self._is_cluster else ():
            if node["NodeID"] not in self._probes:
                probe = ray.remote(num_cpus=0)(version_probe()).options(scheduling_strategy=_on(node["NodeID"]))
                self._probes[node["NodeID"]] = node["NodeManagerAddress"], probe.remote().future()

    def _require_same_version(self) -> None:
        deadline = time.monotonic() + _PROBE_SECONDS
        while time.monotonic() < deadline and not all(probe.done() for _, probe in self._probes.values()):
            time.sleep(0.05)
        for node in self._probes:
            if mismatch := self._mismatch(node):
                raise InputError(f"version mismatch: {mismatch}; install the same version on every node")

    def _is_fit(self, node: str) -> bool:
        if not self._is_cluster:
            return True
        probe = self._probes[node][1]
        if probe.done() and probe.exception():
            del self._probes[node]
            self._survey()
            return False
        if node not in self._refused and (mismatch := self._mismatch(node)):
            self._refused.add(node)
            warn(f"{mismatch}; it gets no work")
        return probe.done() and node not in self._refused

    def _mismatch(self, node: str) -> str | None:
        address, probe = self._probes[node]
        if probe.done() and not probe.exception() and probe.result() != self._version:
            return f"node {address} has {probe.result()}, but the driver has {self._version}"
        return None

    def _request(self, cores: int) -> None:
        cores = min(cores, 10_000)
        if self._is_cluster and (cores > self._requested or cores < 0.8 * self._requested):
            request_resources(num_cpus=cores)
            self._requested = cores


def _on(node: str) -> NodeAffinitySchedulingStrategy:
    return NodeAffinitySchedulingStrategy(node, soft=False)
