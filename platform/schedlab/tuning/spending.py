"""Spending a tuning's budget on the training instances, from where the stored runs leave off."""

import time
import tomllib
from contextlib import suppress

from schedlab.messages import counted, say
from schedlab.store.experiment import Experiment
from schedlab.sweep.progress import Progress
from schedlab.sweep.session import Session
from schedlab.tuning import methods
from schedlab.tuning.decisions import Decisions
from schedlab.tuning.evaluation import Evaluator
from schedlab.tuning.recording import record_of
from schedlab.tuning.task import Task
from schedlab.tuning.trials import Budget, Candidate, Trials
from schedlab_instances.model.parameters import Params

_RECORDING_SHARE = 0.01  # of the time, for the records that let a report show a tuning that is under way


def spend_budget(task: Task, session: Session, evaluator: Evaluator, earlier_spec: str) -> tuple[Trials, Candidate]:
    """The trials and their winner. `earlier_spec` is the text of the spec that the experiment last ran with."""

    def evaluate(wanted: list[tuple[Params, int]]) -> list[tuple[float, float]]:
        runs = [task.training_run(params, pair) for params, pair in wanted]
        return evaluator.measure(runs, lambda seconds: progress.advance(budget.price(seconds), session.workers))

    budget = Budget.of(task.settings)
    trials, decisions = Trials(budget, evaluate), _decisions(task, session.experiment, earlier_spec, budget)
    next_record = 0.0
    with Progress(session.experiment.progress, budget.total, budget.unit) as progress:
        for leader in methods.leaders(task.space, task.settings, trials, decisions, len(task.training)):
            if session.workers and (start := time.monotonic()) >= next_record:  # not while replaying
                record_of(task, trials, leader).save(session.experiment)
                next_record = start + (time.monotonic() - start) / _RECORDING_SHARE
    reused = f", {evaluator.reused:,} of them stored ones" if evaluator.reused else ""
    say(f"{counted(len(trials.candidates), 'candidate')} tried in {counted(budget.runs, 'run')}{reused}")
    return trials, leader


def _decisions(task: Task, experiment: Experiment, earlier_spec: str, budget: Budget) -> Decisions:
    decisions = Decisions(experiment.decisions, task.fingerprint())
    is_undecided_racing = not decisions and task.settings.method == "racing" and experiment.parts.hold_rows()
    if is_undecided_racing and (earlier := _earlier_budget(earlier_spec, task.spec.text)):
        methods.racing_budgets(decisions, earlier)  # the first release stored no decisions
    budgets = [decision["budget"] for decision in decisions.after(decisions.task)]
    if decisions and not budgets:
        say("The space, the instances or the settings have changed, so the tuning starts again.")
    elif budgets and max(budgets) < budget.total and _earlier_budget(earlier_spec, task.spec.text) != budget.total:
        say("The budget has grown, so the tuning goes on from its stored runs.")
    return decisions


def _earlier_budget(earlier_spec: str, spec: str) -> float | None:
    """The budget of the earlier spec, if the two differ in nothing else."""
    with suppress(tomllib.TOMLDecodeError, KeyError, TypeError, AttributeError):
        before, now = tomllib.loads(earlier_spec), tomllib.loads(spec)
        key = "budget" if "budget" in now["tune"] else "budget_seconds"
        if before | {"tune": before["tune"] | {key: now["tune"][key]}} == now:
            return float(before["tune"][key])
    return None
