"""The actors. The pool follows the cluster: it fills the free cores of each node, and forgets nodes that leave."""

import time
from collections import Counter
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
from queue import SimpleQueue
from typing import Any

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from schedlab.engine.backlog import Job
from schedlab.engine.demand import Demand
from schedlab.engine.nodes.crew import Crew
from schedlab.engine.protocol import Order, Reply, Task
from schedlab.engine.survey import Survey
from schedlab.engine.worker import Worker
from schedlab.messages import say
from schedlab.runs.run import Limits

_SURVEY_SECONDS = 1.0
_QUIET_WAIT_SECONDS = 10  # without a worker, before the user is told why nothing happens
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
    def __init__(self, limits: Limits, most_workers: int | None, crew: Crew | None) -> None:
        """Without a crew, the cluster is someone else's: it may be shared, and may grow on demand."""
        self.actors: set[Actor] = set()
        self.replies: SimpleQueue[tuple[Actor, Future[Reply]]] = SimpleQueue()
        self._limits, self._most_workers = limits, most_workers
        self._survey, self._is_shared = Survey(crew), crew is None
        self._demand = Demand()
        self._explain_at = time.monotonic() + _QUIET_WAIT_SECONDS

    @property
    def capacity(self) -> int:
        cores = self._survey.usable_cores
        return min(cores, self._most_workers or cores)

    def resize(self, useful: int) -> None:
        """Grow towards `useful` actors, and ask the autoscaler for as many."""
        useful = min(useful, self._most_workers or useful)
        if time.monotonic() - self._survey.taken_at >= _SURVEY_SECONDS:
            self._survey.refresh()
            if self._is_shared:
                self._demand.report(useful, held=len(self.actors))
        if len(self.actors) < min(useful, self.capacity):
            for node in self._vacancies()[: useful - len(self.actors)]:
                self._place(node)
        if self._is_shared and not self.actors and time.monotonic() > self._explain_at:
            self._explain_at = float("inf")
            say("Waiting for a free core on the cluster.")

    def ask(self, actor: Actor, jobs: list[Job], period: float) -> None:
        tasks = [_task(job) for job in jobs]
        needed = {id(shared): shared for job in jobs for shared in job.run[:3]}
        needed |= {id(job.part.common): job.part.common for job in jobs if job.part}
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
            self._survey.refresh()
        return node in self._survey.cores

    def close(self) -> None:
        if self._is_shared:
            self._demand.withdraw()
            with suppress(ray.exceptions.RayError):
                for actor in list(self.actors):
                    self.dismiss(actor)

    def _vacancies(self) -> list[str]:
        """A node for each core that could take an actor, in an order that spreads them evenly."""
        placed = Counter(actor.node for actor in self.actors)
        slots = [
            (slot, node)
            for node, cores in self._survey.cores.items()
            if self._survey.is_fit(node)
            for slot in range(placed[node], min(cores, placed[node] + self._survey.free.get(node, cores)))
        ]
        return [node for _, node in sorted(slots)]

    def _place(self, node: str) -> None:
        # If another program has taken the core since the survey, the actor must fail, and not wait for it.
        there = NodeAffinitySchedulingStrategy(node, soft=False, _fail_on_unavailable=self._is_shared)
        actor = Actor(_ActorClass.options(scheduling_strategy=there).remote(self._limits), node)
        if self._is_shared:
            self._survey.free[node] -= 1
        self.actors.add(actor)
        self.ask(actor, [], 0.0)


def _task(job: Job) -> Task:
    run, part = job.run, job.part and job.part._replace(common=id(job.part.common))
    return Task(job.ticket, id(run.subject), id(run.source), id(run.setting), run.seed, part)


def found_no_room(error: BaseException) -> bool:
    """Whether an actor failed to start only because its node was full or gone."""
    return isinstance(error, ray.exceptions.ActorUnschedulableError)
