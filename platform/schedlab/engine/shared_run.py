"""One proof, shared by several workers. The dispatcher repeats the job of a worker that is lost."""

import time
from collections.abc import Callable

from schedlab.engine.backlog import Job
from schedlab.runs.execution import Attempt, Part, checked
from schedlab.runs.run import Run
from schedlab_solvers.shared_proof.ledger import Ledger, Progress

_SAVING_SECONDS = 30.0
_MESSAGE_SECONDS = 0.02  # a task's limit leaves this for its report to arrive


class SharedRun:
    def __init__(self, run: Run, ledger: Ledger, workers: int, save: Callable[[Progress], None]) -> None:
        self.run, self.workers, self._ledger, self._save = run, workers, ledger, save
        self._saved_at, self._cpu_seconds = time.monotonic(), 0.0
        self.result: Attempt | None = None
        self.progress = ledger.progress()  # whole at any time, which the ledger is not if Ctrl-C comes amid a change

    def first_jobs(self) -> list[Job]:
        return self._jobs()

    def accept(self, job: Job, attempt: Attempt) -> Attempt | list[Job]:
        """The whole run's result once it is known, else the jobs that can start now."""
        assert job.part
        ledger, clock, task = self._ledger, self._ledger.best.clock, job.part.learned
        if self.result:
            return []
        if attempt.outcome:
            ledger.accept(task, attempt.outcome.learned)
        elif task.kind == "pass":  # the most likely to run out of memory
            ledger.give_up_passes(task)
        else:
            return self._end(attempt)
        self.progress = ledger.progress()
        self._cpu_seconds += attempt.cpu_seconds or 0
        is_late = clock.remaining <= _MESSAGE_SECONDS
        is_futile = ledger.has_given_up and self.run.setting.time_limit is None
        if ledger.is_closed or is_futile or (is_late and not ledger.is_proving):
            outcome = checked(self.run.subject.named.instance, ledger.outcome())
            return self._end(Attempt(outcome, None, clock.seconds, self._cpu_seconds, self.workers))
        if time.monotonic() - self._saved_at > _SAVING_SECONDS:
            self._save(self.progress)
            self._saved_at = time.monotonic()
        return [] if is_late else self._jobs()

    def _end(self, attempt: Attempt) -> Attempt:
        self.result = attempt
        return attempt

    def _jobs(self) -> list[Job]:
        left = max(_MESSAGE_SECONDS, self._ledger.best.clock.remaining - _MESSAGE_SECONDS)
        limit, tasks = None if self.run.setting.time_limit is None else left, self._ledger.tasks(self.workers)
        return [Job(self.run, Part(range(1), task, limit, self._ledger.root), self) for task in tasks]
