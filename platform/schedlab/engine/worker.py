"""The body of an actor. A thread works through the queue, while the actor's own thread answers the driver.

So finished runs leave the worker while a long one is under way, and a run that hangs or grows can be named.
"""

import os
import signal
import threading
import time
from collections import deque
from typing import Any, NamedTuple

from schedlab.engine.protocol import Order, Reply
from schedlab.plugins.source import SolverSource
from schedlab.runs.bench import Bench
from schedlab.runs.execution import Part
from schedlab.runs.rows import Finished, to_batch
from schedlab.runs.run import Limits, Run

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
        # A forked child inherits Ray's handler, which is written in Python, and Python forgets a signal that arrives
        # while the child is still starting. `multiprocessing.Pool` would then wait for that child for ever.
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        self._limits, self._bench = limits, Bench(limits)
        self._shared: dict[int, Any] = {}
        self._sources: dict[int, SolverSource] = {}
        self._changed = threading.Condition()
        self._queue: deque[_Queued] = deque()
        self._done: list[tuple[_Queued, Finished]] = []
        self._busy_seconds = 0.0
        self._current: _Queued | None = None
        self._taken_at = 0.0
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
            preparing = self._current is not None and self._bench.started_at is None
        whole = [(queued.ticket, finished) for queued, finished in done if queued.part is None]
        return Reply(
            [ticket for ticket, _ in whole],
            to_batch([finished for _, finished in whole]).serialize().to_pybytes() if whole else b"",
            {queued.ticket: finished.attempt for queued, finished in done if queued.part},
            returned,
            fault,
            busy_seconds / len(done) if done else None,
            self._bench.is_compiling,
            preparing,
        )

    def _accept(self, order: Order) -> None:
        if order.tasks:
            self._sources |= {
                task.source: order.shared[task.source] for task in order.tasks if task.source in order.shared
            }
            known: dict[int, Any] = self._shared | self._sources | order.shared
            self._shared = {key: known[key] for task in order.tasks for key in (task.subject, task.setting)}
            self._shared |= {task.part.common: known[task.part.common] for task in order.tasks if task.part}
            for task in order.tasks:
                part = task.part and task.part._replace(common=known[task.part.common])
                run = Run(known[task.subject], known[task.source], known[task.setting], task.seed)
                self._queue.append(_Queued(task.ticket, run, part))
            self._changed.notify_all()

    def _fault(self) -> str | None:
        return self._bench.fault(self._current.run) if self._current else None

    def _work(self) -> None:
        # Ray blocks it, and programs would inherit that, so that `timeout -s INT` in a wrapper had no effect.
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})
        try:
            while True:
                with self._changed:
                    self._changed.wait_for(lambda: self._queue)
                    queued = self._current = self._queue.popleft()
                    self._taken_at, self._bench.started_at = time.monotonic(), None
                finished = self._bench.execute(queued.run, queued.part)
                with self._changed:
                    self._changed.wait_for(lambda: not self._bench.is_broken)  # the driver ends this worker
                    self._done.append((queued, finished))
                    self._busy_seconds += time.monotonic() - (self._bench.started_at or self._taken_at)
                    self._current = None
                    if not self._queue:
                        self._changed.notify_all()
        finally:
            os._exit(1)  # without this thread the worker is useless, and the driver replaces a dead one
