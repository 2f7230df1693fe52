"""The body of an actor. A thread works through the queue, while the actor's own thread answers the driver.

So finished runs leave the worker while a long one is under way, and a run that hangs or grows can be named.
"""

import os
import threading
import time
from collections import deque
from contextlib import suppress
from typing import Any, NamedTuple

import psutil

from schedlab.engine.protocol import Order, Reply
from schedlab.plugins.functions.python_solver import describe
from schedlab.plugins.source import SolverSource
from schedlab.runs.execution import Attempt, Part, attempt, request_for
from schedlab.runs.rows import Finished, to_batch
from schedlab.runs.run import Limits, Run
from schedlab_solvers.solver import Solver
from schedlab_solvers.versions import code_version

_HEARTBEAT_SECONDS = 1.0
_MEMORY_CHECK_SECONDS = 0.05


class _Queued(NamedTuple):
    ticket: int
    run: Run
    part: Part | None


class Worker:
    def __init__(self, limits: Limits) -> None:
        if home := os.environ.pop("SCHEDLAB_USER_HOME", None):
            os.environ["HOME"] = home  # the private one is for Ray, not for users' solvers
        self._limits, self._process = limits, psutil.Process()
        self._shared: dict[int, Any] = {}
        self._sources: dict[int, SolverSource] = {}
        self._solvers: dict[int, Solver[Any]] = {}
        self._changed = threading.Condition()
        self._queue: deque[_Queued] = deque()
        self._done: list[tuple[_Queued, Finished]] = []
        self._busy_seconds = 0.0
        self._current: _Queued | None = None
        self._taken_at, self._memory_before = 0.0, 0
        self._started_at: float | None = None  # None while the solver loads or compiles
        self._compiling = False
        threading.Thread(target=self._work, daemon=True).start()

    def exchange(self, order: Order) -> Reply:
        """Take new tasks; answer when idle, when rows have waited long enough, or as a sign of life."""
        began = time.monotonic()
        with self._changed:
            self._accept(order)
            while not (fault := self._fault()) and (self._current or self._queue):
                due = order.period if self._done else max(order.period, _HEARTBEAT_SECONDS)
                if (left := began + due - time.monotonic()) <= 0:
                    break
                self._changed.wait(min(left, _MEMORY_CHECK_SECONDS if self._limits.memory else order.period))
            stuck = self._current is not None and time.monotonic() - self._taken_at > 2 * order.period
            returned = [self._queue.popleft().ticket for _ in range(len(self._queue) if stuck or fault else 0)]
            done, self._done, busy_seconds, self._busy_seconds = self._done, [], self._busy_seconds, 0.0
            preparing = self._current is not None and self._started_at is None
        whole = [(queued.ticket, finished) for queued, finished in done if queued.part is None]
        return Reply(
            [ticket for ticket, _ in whole],
            to_batch([finished for _, finished in whole]).serialize().to_pybytes() if whole else b"",
            {queued.ticket: finished.attempt for queued, finished in done if queued.part},
            returned,
            fault,
            busy_seconds / len(done) if done else None,
            self._compiling,
            preparing,
        )

    def _accept(self, order: Order) -> None:
        if order.tasks:
            self._sources |= {
                task.source: order.shared[task.source] for task in order.tasks if task.source in order.shared
            }
            known: dict[int, Any] = self._shared | self._sources | order.shared
            self._shared = {key: known[key] for task in order.tasks for key in (task.subject, task.setting)}
            for task in order.tasks:
                run = Run(known[task.subject], known[task.source], known[task.setting], task.seed)
                self._queue.append(_Queued(task.ticket, run, task.part))
            self._changed.notify_all()

    def _fault(self) -> str | None:
        current, started_at = self._current, self._started_at
        if current is None or started_at is None:
            return None
        patience = self._limits.patience(current.run)
        if patience and time.monotonic() - started_at > patience:
            return f"the run hung: it had not ended after {patience:g} s"
        if self._limits.memory and self._memory() - self._memory_before > self._limits.memory * 2**30:
            return f"the run took more than its memory limit of {self._limits.memory:g} GiB"
        return None

    def _memory(self) -> int:
        total = 0
        for process in (self._process, *self._process.children(recursive=True)):
            with suppress(psutil.Error):
                total += process.memory_info().rss
        return total

    def _work(self) -> None:
        try:
            while True:
                with self._changed:
                    self._changed.wait_for(lambda: self._queue)
                    queued = self._current = self._queue.popleft()
                    self._taken_at, self._started_at = time.monotonic(), None
                finished = self._execute(queued)
                with self._changed:
                    self._done.append((queued, finished))
                    self._busy_seconds += time.monotonic() - (self._started_at or self._taken_at)
                    self._current = None
                    if not self._queue:
                        self._changed.notify_all()
        finally:
            os._exit(1)  # without this thread the worker is useless, and the driver replaces a dead one

    def _execute(self, queued: _Queued) -> Finished:
        source = queued.run.source
        try:
            if id(source) not in self._solvers:
                self._solvers[id(source)] = source.load()
        except Exception as error:
            return Finished.now(queued.run, Attempt(None, f"the solver cannot be loaded here: {describe(error)}"), "")
        solver = self._solvers[id(source)]
        for _ in range(self._limits.retries + 1):
            result = attempt(solver, request_for(queued.run, queued.part), self._on_compile, self._on_start)
            if result.outcome:
                break
        return Finished.now(queued.run, result, code_version(solver))

    def _on_compile(self) -> None:
        self._compiling = True

    def _on_start(self) -> None:
        self._memory_before = self._process.memory_info().rss if self._limits.memory else 0
        self._compiling, self._started_at = False, time.monotonic()
