"""`tune`: race a solver's space on the engine and the store, then test the winner on held-out instances."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from schedlab.analysis.caveats import caveats
from schedlab.analysis.front import with_front
from schedlab.analysis.results import load_results
from schedlab.analysis.summary import summarise
from schedlab.engine.resources import Resources
from schedlab.files import write_atomically
from schedlab.messages import counted, say, warn
from schedlab.runs.run import Configuration, Subject
from schedlab.spec.instances import load_instances
from schedlab.spec.keys.space import Sample
from schedlab.spec.keys.tune import Tune
from schedlab.spec.loading import Spec, load_spec
from schedlab.spec.solvers import Block
from schedlab.store.experiment import Experiment
from schedlab.sweep.plan import Plan
from schedlab.sweep.progress import Progress
from schedlab.sweep.session import Session, open_session
from schedlab.tuning.evaluation import Evaluator
from schedlab.tuning.findings import estimates as effects
from schedlab.tuning.findings.verdict import judge, solver_block
from schedlab.tuning.instances import hold_out, pair, stratified
from schedlab.tuning.racing.iterated import IteratedRace
from schedlab.tuning.record import CandidateRecord, TuningRecord
from schedlab.tuning.trials import Budget, Candidate, Trials
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.model.parameters import Params
from schedlab_solvers.versions import code_version

_FRONT_POINTS = 4  # tested on the held-out instances besides the winner and the defaults


@dataclass(frozen=True)
class Tuning:
    """What `tune` found."""

    folder: Path
    winner: dict[str, Any]  # every parameter
    solver_block: str  # TOML, ready for a spec
    verdict: str
    is_better: bool  # than the defaults, beyond doubt at the chosen confidence
    importance: dict[str, float]
    held_out: pl.DataFrame  # the winner, the defaults and, without a time limit, the time-quality front
    failed: int


def tune(
    spec: str | Path,
    *,
    out: str | Path = "results",
    workers: int | None = None,
    address: str | None = None,
    redo_changed: bool = False,
    mlflow: bool = True,
) -> Tuning:
    """Tune the spec's solver over its `space`. Calling it again replays the stored runs and goes on from there."""
    resources = Resources(workers, address)
    loaded = load_spec(spec, local=address is None, out=Path(out), redo_changed=redo_changed)
    with located(loaded.path):
        tuner = _Tuner(loaded)
    experiment = Experiment(Path(out) / loaded.name)
    with open_session(loaded, experiment, resources, mlflow) as session:
        if redo_changed:
            stored = experiment.runs(["run_id", "solver", "code_version"]).filter(solver=tuner.block.solver.name)
            experiment.set_aside(stored.filter(pl.col("code_version") != code_version(tuner.block.solver))["run_id"])
        evaluator = Evaluator(session, tuner.block.solver.name, code_version(tuner.block.solver))
        record = tuner.race(session, evaluator)
        winner, defaults = tuner.test(record, session, evaluator)
        session.close_engine()
        results = load_results([experiment])
        record.verdict = judge(results, winner, defaults, tuner.settings.confidence)
        record.save(experiment)
        block = solver_block(tuner.block, winner, loaded.defaults.in_force(winner.solver.name))
        write_atomically(experiment.folder / "winner.toml", block)
    for line in caveats(results, of_tuning=True):
        warn(line)
    held_out = summarise(results)
    if winner.time_limit is None:
        held_out = held_out.join(
            with_front(held_out).select("configuration", "on_front"),
            on="configuration",
            how="left",
            maintain_order="left",
        )
    is_better = (record.verdict.low or 0) > 0
    return Tuning(
        experiment.folder,
        dict(winner.params),
        block,
        record.verdict.text,
        is_better,
        record.importance,
        held_out,
        len(evaluator.failed),
    )


class _Tuner:
    def __init__(self, spec: Spec) -> None:
        self._spec, (self.settings, self.block) = spec, _tunable(spec)
        ordered = stratified(spec.subjects, self.settings.stratify, np.random.RandomState(self.settings.seed))
        if self.settings.test_instances is None:
            self._training, self._held_out = hold_out(ordered, self.settings.holdout)
        else:
            self._training, self._held_out = ordered, _test_instances(spec, self.settings.test_instances)
        self._references = spec.references(self._held_out)
        for subject in (*self._training, *self._held_out):
            self._configuration(self.block.space.defaults).admit(subject)

    def race(self, session: Session, evaluator: Evaluator) -> TuningRecord:
        def evaluate(wanted: list[tuple[Params, int]]) -> list[tuple[float, float]]:
            runs = [
                self._configuration(params).run(*pair(self._training, number, self.settings.seed))
                for params, number in wanted
            ]
            return evaluator.measure(
                runs, lambda seconds: progress.advance(seconds if race.budget.in_seconds else 1, session.workers)
            )

        race = Trials(Budget.of(self.settings), evaluate)
        unit = "solver seconds" if race.budget.in_seconds else "runs"
        say(f"{self._spec.name}: {counted(len(self._training), 'training instance')}, {len(self._held_out)} held out")
        with Progress(session.experiment.progress, race.budget.total, unit) as progress:
            for leader in IteratedRace(self.block.space, self.settings, race).leaders([race.budget.total]):
                if session.workers:  # not while replaying
                    self._record(race, leader, unit).save(session.experiment)
        say(f"{counted(len(race.candidates), 'candidate')} raced in {counted(race.budget.runs, 'run')}")
        return self._record(race, leader, unit)

    def test(self, record: TuningRecord, session: Session, evaluator: Evaluator) -> tuple[Configuration, Configuration]:
        """Run the finalists on the held-out instances; returns the winner and the defaults."""
        finalists = [record.candidates[record.winner - 1].params, self.block.space.defaults]
        if record.time_limit is None:
            estimates = pl.DataFrame([{"gap": c.gap, "seconds": c.seconds} for c in record.candidates]).with_row_index()
            front = with_front(estimates, "gap").filter("on_front")["index"]
            finalists += [
                record.candidates[front[round(at)]].params for at in np.linspace(0, len(front) - 1, _FRONT_POINTS)
            ]
        configurations = [self._configuration(params) for params in finalists]
        plan = Plan(self._held_out, configurations, self._spec.keys.seeds, self._references)
        plan.manifest.save(session.experiment.folder)
        with Progress(session.experiment.progress, plan.size, "held-out runs") as progress:
            evaluator.measure(list(plan.missing_runs()), lambda _: progress.advance(1, session.workers))
        return configurations[0], configurations[1]

    def _configuration(self, params: Params) -> Configuration:
        return self.block.configuration(params, self.block.time_limits[0])

    def _record(self, race: Trials, leader: Candidate, unit: str) -> TuningRecord:
        raced = race.candidates
        gaps, seconds = effects.estimate(raced)
        candidates = [
            CandidateRecord(
                params=dict(one.params),
                race=one.race,
                runs=len(one.costs),
                gap=gap if one.costs else None,
                seconds=time if one.costs else None,
            )
            for one, gap, time in zip(raced, gaps, seconds, strict=True)
        ]
        return TuningRecord(
            solver=self.block.solver.name,
            time_limit=self.block.time_limits[0],
            budget_unit=unit,
            candidates=candidates,
            steps=race.steps,
            winner=race.number(leader),
            importance=effects.importance(self.block.space, raced, gaps),
        )


def _tunable(spec: Spec) -> tuple[Tune, Block]:
    settings, block = spec.keys.tune, spec.blocks[0]
    if settings is None or (settings.budget is None) == (settings.budget_seconds is None):
        raise InputError("a tuning needs a [tune] table with either budget (in runs) or budget_seconds")
    if settings.budget is not None and settings.budget < 2 * settings.first_test:
        raise InputError(f"tune, budget: must be at least {2 * settings.first_test}, for two candidates")
    if len(spec.blocks) > 1 or not block.space.axes or block.keys.grid or len(block.time_limits) > 1:
        raise InputError(
            "a tuning needs one problem and one [[solver]] block, with a space, no grid and at most one time limit"
        )
    if len(block.space.sample(Sample(count=2))) < 2:
        raise InputError("solver 1, space: holds fewer than two allowed points")
    return settings, block


def _test_instances(spec: Spec, entries: list[Any]) -> list[Subject]:
    with located("tune, test_instances"):
        subjects = load_instances(entries, spec.path.parent)
        training = {subject.content_hash for subject in spec.subjects}
        for subject in subjects:
            if subject.content_hash in training or subject.named.instance.problem != spec.blocks[0].solver.problem:
                raise InputError(f"{subject.named.name} is also tuned on, or is of another problem")
    return subjects
