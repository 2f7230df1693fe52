"""One run spread over several workers."""

from schedlab.engine.backlog import Job
from schedlab.runs.execution import Attempt, Part, request_for
from schedlab.runs.run import Run
from schedlab_solvers.fan_out import join, stages
from schedlab_solvers.solver import Outcome


class SplitRun:
    def __init__(self, run: Run, workers: int) -> None:
        self.run = run
        self._stages = stages(run.source.load(), request_for(run), workers)
        self.workers = max(map(len, self._stages), default=1)
        self._stage: dict[Job, Attempt | None] = {}
        self._parts: list[tuple[float, Outcome]] = []
        self._seconds = self._cpu_seconds = 0.0
        self.result: Attempt | None = None

    def first_jobs(self) -> list[Job]:
        """The whole run as one job, if its solver does not split."""
        return self._next_stage() if self._stages else [Job(self.run)]

    def accept(self, job: Job, attempt: Attempt) -> Attempt | list[Job]:
        """The whole run's result once it is known, else the jobs that can start now."""
        self._stage[job] = attempt
        attempts = [attempt for attempt in self._stage.values() if attempt]
        if len(attempts) < len(self._stage):
            return []
        if any(attempt.outcome for attempt in attempts):  # another stream has met the hard deadlines
            attempts = [attempt for attempt in attempts if not attempt.misses]
        if failure := next((attempt for attempt in attempts if attempt.outcome is None), None):
            self.result = failure
            return failure
        self._parts += [(self._seconds, attempt.outcome) for attempt in attempts if attempt.outcome]
        self._seconds += max(attempt.seconds or 0 for attempt in attempts)
        self._cpu_seconds += sum(attempt.cpu_seconds or 0 for attempt in attempts)
        if self._stages and self._time_left() != 0 and not any(outcome.optimal for _, outcome in self._parts):
            return self._next_stage()
        outcome = join(self._parts, self.run.subject.named.instance.maximise)
        self.result = Attempt(outcome, None, self._seconds, self._cpu_seconds, self.workers)
        return self.result

    def _time_left(self) -> float | None:
        limit = self.run.setting.time_limit
        return None if limit is None else max(0.0, limit - self._seconds)

    def _next_stage(self) -> list[Job]:
        learned = self._parts[-1][1].learned if self._parts else None
        jobs = [Job(self.run, Part(restarts, learned, self._time_left()), self) for restarts in self._stages.pop(0)]
        self._stage = dict.fromkeys(jobs)
        return jobs
