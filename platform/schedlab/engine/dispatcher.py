"""Keeping every worker busy, and turning each run into exactly one row whatever fails."""

import math
import time
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from queue import Empty
from typing import TYPE_CHECKING

import pyarrow as pa

from schedlab.engine.backlog import Backlog, Job
from schedlab.engine.pool import Actor, Pool, found_no_room
from schedlab.engine.protocol import Reply
from schedlab.engine.split_run import SplitRun
from schedlab.messages import COMPILING, say
from schedlab.runs.execution import Attempt
from schedlab.runs.rows import Finished, to_batch
from schedlab.runs.run import Limits, Run
from schedlab.store.schema import RUNS
from schedlab_instances.model.errors import InputError
from schedlab_solvers.solver import AN_INSTANT
from schedlab_solvers.versions import code_version

if TYPE_CHECKING:
    from schedlab.engine.shared_run import SharedRun

_TICK_SECONDS = 0.25
_SHORTEST_PERIOD = 0.4
_EXCHANGES_PER_SECOND = 250  # with more workers than this allows, each holds its rows for longer
_DEEPEST_QUEUE = 5000
_SILENCE_SECONDS = 10  # beyond a run's timeout; a solver that holds the GIL silences its worker
_FIRST_LOAD_SECONDS = 120
_MOST_FAILED_STARTS = 10
# A worker is often just the first to die, of its node or of a cancelled job. Its runs are blamed only after this long.
_INQUEST_SECONDS = 1.0


class Dispatcher:
    def __init__(self, pool: Pool, limits: Limits) -> None:
        self._pool, self._limits = pool, limits
        self._backlog, self._unfinished = Backlog((), 0), 0
        self._rows: list[pa.RecordBatch] = []
        self._dead: deque[tuple[float, Actor]] = deque()  # each with the time at which its jobs are judged
        self._failed_starts, self._said_compiling = 0, False

    @property
    def workers(self) -> int:
        return sum(actor.is_ready for actor in self._pool.actors)

    def execute(self, runs: Iterable[Run], count: int, *, fan_out: bool, last: bool) -> Iterator[pa.RecordBatch | None]:
        """Yields rows as they come, and None when there are none. `last` lets idle workers go."""
        if not fan_out:
            return self._work_off(Backlog(runs, count), count, count, last)
        # Under a time limit, more workers would mean more search than the same run gets in a larger sweep.
        share = self._pool.capacity // count
        splits = [SplitRun(run, share if run.setting.time_limit is None else 1) for run in runs]
        backlog = Backlog((), 0)
        backlog.put(job for split in splits for job in split.first_jobs())
        return self._work_off(backlog, count, sum(split.workers for split in splits), let_go=False)

    def cores(self, if_none_yet: int = 1) -> int:
        """That this driver may use. A cluster that grows on demand may have none yet."""
        self._pool.resize(1)
        return self._pool.capacity or if_none_yet

    def muster(self, run: Run, workers: int | None) -> int:
        """Start the workers for one run, by default all, and have each load the solver. Returns their number."""
        workers = self.cores(workers or 1)
        backlog = Backlog([run._replace(setting=replace(run.setting, time_limit=AN_INSTANT))] * workers, workers)
        for _ in self._work_off(backlog, workers, workers, let_go=False):
            pass
        return workers

    def execute_one(self, split: "SplitRun | SharedRun") -> Attempt:
        backlog = Backlog((), 0)
        backlog.put(split.first_jobs())
        for _ in self._work_off(backlog, 1, split.workers, let_go=False):
            pass
        assert split.result
        return split.result

    def drain(self) -> list[pa.RecordBatch]:
        """After an interruption: the rows of the runs that workers have finished but not yet handed over."""
        deadline = time.monotonic() + _SHORTEST_PERIOD
        with suppress(Empty):
            while any(actor.jobs and actor.asked_at for actor in self._pool.actors):
                actor, reply = self._pool.replies.get(timeout=max(0.0, deadline - time.monotonic()))
                actor.asked_at = None
                if actor in self._pool.actors and not reply.exception():
                    self._take_rows(actor, reply.result())
        return self._rows

    def _work_off(self, backlog: Backlog, runs: int, useful: int, let_go: bool) -> Iterator[pa.RecordBatch | None]:
        self._backlog, self._unfinished = backlog, runs
        reviewed_at = -math.inf
        while self._unfinished:
            if time.monotonic() - reviewed_at >= _TICK_SECONDS:
                reviewed_at = time.monotonic()
                self._review(min(useful, self._unfinished) if let_go else useful, let_go)
                yield None
            with suppress(Empty):
                actor, reply = self._pool.replies.get(timeout=_TICK_SECONDS)
                self._receive(actor, reply)
                self._feed(actor)
            while self._rows:
                yield self._rows.pop(0)

    def _review(self, useful: int, let_go: bool) -> None:
        while self._dead and self._dead[0][0] <= time.monotonic():
            _, actor = self._dead.popleft()
            cause = "the worker died: the solver crashed, or was killed for lack of memory"
            self._requeue(actor, cause if self._pool.has_node(actor.node, look_again=True) else None)
        self._pool.resize(useful)
        for actor in list(self._pool.actors):
            if not self._pool.has_node(actor.node):
                self._lose(actor, None)
            elif actor.asked_at is None and let_go and not self._backlog and len(self._pool.actors) > useful:
                self._pool.dismiss(actor)
            elif actor.asked_at is None:
                self._feed(actor)
            elif (patience := self._patience(actor)) and time.monotonic() - actor.asked_at > patience:
                self._lose(actor, f"the run hung: its worker did not answer for {patience:.0f} s")

    def _patience(self, actor: Actor) -> float | None:
        patiences = [self._limits.patience(job.run) or math.inf for job in actor.jobs.values()]
        extra = _FIRST_LOAD_SECONDS if actor.preparing else _SILENCE_SECONDS
        return max(patiences) + extra + self._period() if patiences else None

    def _period(self) -> float:
        return max(_SHORTEST_PERIOD, len(self._pool.actors) / _EXCHANGES_PER_SECOND)

    def _feed(self, actor: Actor) -> None:
        if actor not in self._pool.actors or actor.asked_at is not None:
            return
        # Near the end, queues get short, so that no worker sits on runs while another is idle.
        depth = min(actor.depth, 1 + len(self._backlog) // (2 * len(self._pool.actors)))
        held = len(actor.jobs)
        alone = held == 1 and next(iter(actor.jobs.values())).is_suspect
        jobs = [] if alone else self._backlog.take(depth - held, idle=not held)
        if jobs or held:
            self._pool.ask(actor, jobs, self._period())

    def _receive(self, actor: Actor, future: Future[Reply]) -> None:
        if actor not in self._pool.actors:
            return  # given up on; its runs are with others now
        actor.asked_at = None
        if error := future.exception():
            if not actor.is_ready and not found_no_room(error):
                self._count_failed_start(error)
            self._pool.dismiss(actor)
            self._dead.append((time.monotonic() + _INQUEST_SECONDS, actor))
            return
        reply = future.result()
        actor.is_ready, actor.preparing, self._failed_starts = True, reply.preparing, 0
        self._take_rows(actor, reply)
        self._backlog.put([actor.jobs.pop(ticket) for ticket in reply.returned])
        parts = [(actor.jobs.pop(ticket), attempt) for ticket, attempt in reply.parts.items()]
        self._adapt_depth(actor, reply)
        if reply.compiling and not self._said_compiling:
            self._said_compiling = True
            say(COMPILING)
        if reply.fault:
            self._lose(actor, reply.fault)
        for job, attempt in parts:
            self._conclude(job, attempt)

    def _adapt_depth(self, actor: Actor, reply: Reply) -> None:
        if reply.returned:
            actor.depth = 1
        elif reply.seconds_per_run is not None:
            ahead = int(2 * self._period() / max(reply.seconds_per_run, 1e-6))
            actor.depth = min(1 + ahead, 4 * actor.depth, _DEEPEST_QUEUE)

    def _take_rows(self, actor: Actor, reply: Reply) -> None:
        if reply.finished:
            self._rows.append(pa.ipc.read_record_batch(pa.py_buffer(reply.rows), RUNS))
            self._unfinished -= len(reply.finished)
            for ticket in reply.finished:
                del actor.jobs[ticket]

    def _lose(self, actor: Actor, cause: str | None) -> None:
        self._pool.dismiss(actor)
        self._requeue(actor, cause)

    def _requeue(self, actor: Actor, cause: str | None) -> None:
        """Without a cause, the actor's node is at fault and none of its jobs is."""
        for job in actor.jobs.values():
            job.is_suspect |= cause is not None
            job.strikes += cause is not None and len(actor.jobs) == 1
            if job.strikes > self._limits.retries:
                self._conclude(job, Attempt(None, cause))
            else:
                self._backlog.put([job])

    def _conclude(self, job: Job, attempt: Attempt) -> None:
        result = job.owner.accept(job, attempt) if job.owner else attempt
        if isinstance(result, Attempt):
            self._rows.append(to_batch([Finished.now(job.run, result, code_version(job.run.source.load()))]))
            self._unfinished -= 1
        else:
            self._backlog.put(result)
            for idle in [actor for actor in self._pool.actors if actor.asked_at is None] if result else ():
                self._feed(idle)

    def _count_failed_start(self, error: BaseException) -> None:
        self._failed_starts += 1
        if self._failed_starts > _MOST_FAILED_STARTS + self._pool.capacity:
            raise InputError(f"Ray cannot start schedlab's workers: {str(error).strip().splitlines()[-1][:500]}")
