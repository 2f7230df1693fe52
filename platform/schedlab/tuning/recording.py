"""From a tuner's trials to their record."""

from schedlab.analysis.tuning_record import CandidateRecord, TuningRecord
from schedlab.tuning.findings import estimates
from schedlab.tuning.task import Task
from schedlab.tuning.trials import Candidate, Trials


def record_of(task: Task, trials: Trials, leader: Candidate) -> TuningRecord:
    gaps, seconds = estimates.estimate(trials.candidates)
    candidates = [
        CandidateRecord(
            params=dict(one.params),
            race=one.race,
            runs=len(one.costs),
            gap=gap if one.costs else None,
            seconds=time if one.costs else None,
        )
        for one, gap, time in zip(trials.candidates, gaps, seconds, strict=True)
    ]
    return TuningRecord(
        solver=task.block.solver.name,
        method=task.settings.method or "racing",
        objective=task.settings.objective,
        time_limit=task.time_limit,
        budget_unit=trials.budget.unit,
        candidates=candidates,
        steps=trials.steps,
        winner=trials.number(leader),
        inactive=sorted(task.space.inactive(leader.params)),
        importance={},
    )
