"""After the budget is spent: the held-out test, the effect curves and the ablation."""

import math

import numpy as np
import polars as pl

from schedlab.analysis.front import with_front
from schedlab.analysis.tuning_record import TuningRecord, Verdict
from schedlab.messages import say
from schedlab.store.experiment import Experiment
from schedlab.sweep.plan import Plan
from schedlab.tuning.findings import curves, estimates
from schedlab.tuning.findings.ablation import ablate
from schedlab.tuning.findings.verdict import judge, reason_for_no_verdict
from schedlab.tuning.held_out import HeldOut
from schedlab.tuning.recording import record_of
from schedlab.tuning.task import Task
from schedlab.tuning.trials import Candidate, Trials
from schedlab_instances.model.parameters import Params

_FRONT_POINTS = 4  # tested on the held-out instances besides the winner and the defaults


def conclude(task: Task, trials: Trials, winner: Candidate, held_out: HeldOut, experiment: Experiment) -> TuningRecord:
    record = record_of(task, trials, winner)
    model = curves.GapModel(task.space, trials.candidates)
    record.curves = model.curves(winner.params)
    if task.settings.method == "racing":
        gaps = np.array([candidate.gap for candidate in record.candidates], float)
        record.importance = estimates.importance(task.space, trials.candidates, gaps)
    else:  # the model's candidates crowd together, which would mislead a look at one parameter at a time
        record.importance = curves.importance(task.space, record.curves)

    if task.held_out:
        finalists = [task.configuration(params) for params in _finalists(task, record)]
        held_out.plan(finalists).manifest.save(experiment.folder)
        cells = held_out.cells(finalists, "held-out runs")
    else:
        _plan_of_one_run(task, winner).manifest.save(experiment.folder)
    reason = reason_for_no_verdict(task)
    if task.settings.ablation and (reason or winner.params == task.space.defaults):
        say("There is no ablation: it needs held-out instances, and a winner that differs from allowed defaults.")
    if reason:
        record.verdict = Verdict(lead=None, low=None, high=None, instances=0, text=reason, is_better=False)
        return record
    record.verdict = judge(task, finalists[0], cells)
    if task.settings.ablation and winner.params != task.space.defaults:
        record.ablation = ablate(task, winner.params, model.scores, held_out)
    return record


def _plan_of_one_run(task: Task, winner: Candidate) -> Plan:
    """Without a plan, the tables would count each candidate as missing on every instance that it never met."""
    run = task.training_run(winner.params, min(winner.costs, key=lambda pair: winner.costs[pair] == math.inf))
    return Plan([run.subject], [task.configuration(winner.params)], [run.seed], task.spec.references([run.subject]))


def _finalists(task: Task, record: TuningRecord) -> list[Params]:
    """The winner, the defaults and, without a time limit, some candidates along the time-quality front."""
    finalists: list[Params] = [record.candidates[record.winner - 1].params]
    if not task.defaults_forbidden_by:
        finalists.append(task.space.defaults)
    if task.time_limit is None and task.settings.front:
        estimated = pl.DataFrame([{"gap": one.gap, "seconds": one.seconds} for one in record.candidates])
        front = with_front(estimated.with_row_index(), "gap").filter("on_front")["index"]
        finalists += [
            record.candidates[front[round(at)]].params for at in np.linspace(0, len(front) - 1, _FRONT_POINTS)
        ]
    return finalists
