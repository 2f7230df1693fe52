"""`tune`: search a solver's space on the engine and the store, then test the winner on held-out instances."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from schedlab.analysis.caveats import caveats
from schedlab.analysis.front import with_front
from schedlab.analysis.results import Results, load_results
from schedlab.analysis.summary import summarise
from schedlab.engine.resources import Resources
from schedlab.files import write_atomically
from schedlab.messages import counted, say, warn
from schedlab.spec.loading import SpecSource
from schedlab.store.experiment import Experiment
from schedlab.sweep.session import open_session
from schedlab.tuning.concluding import conclude
from schedlab.tuning.evaluation import Evaluator
from schedlab.tuning.findings import winner as forms
from schedlab.tuning.held_out import HeldOut
from schedlab.tuning.outcome import Tuning
from schedlab.tuning.sources import load_task
from schedlab.tuning.spending import spend_budget
from schedlab.tuning.task import Task
from schedlab_solvers.versions import code_version

__all__ = ["Tuning", "tune"]


def tune(
    spec: SpecSource,
    *,
    out: str | Path = "results",
    workers: int | None = None,
    address: str | None = None,
    redo_changed: bool = False,
    mlflow: bool = True,
    retry_failed: bool = False,
    ablation: bool = False,
    hosts: str | Sequence[str] | None = None,
) -> Tuning:
    """Tune a solver over its `space`. Calling it again replays the stored runs and goes on from there.

    Args:
        spec: A spec with a `[tune]` table, as a file or a dict, or an irace scenario file.
        out: The results go to `out`/NAME.
        workers: How many runs go on at once. The default is every core, or a scenario's `parallel`.
        address: The Ray cluster to run on, instead of this machine.
        redo_changed: Do again the runs that another version of the solver stored.
        mlflow: Show the tuning in MLflow.
        retry_failed: Do again the stored runs that failed.
        ablation: Also measure each change on the way from the defaults to the winner.
        hosts: Machines to run on, which your `ssh` can log in to.

    Returns:
        The winner, and how it does against the defaults on the held-out instances.

    Example:
        ```python
        tuning = schedlab.tune("tune.toml", workers=4)
        print(tuning.verdict, tuning.active)
        ```
    """
    is_local = address is None and hosts is None
    task, own_workers = load_task(spec, Path(out), local=is_local, redo_changed=redo_changed)
    task.settings = task.settings.model_copy(update={"ablation": True} if ablation else {})
    resources = Resources(own_workers if workers is None and is_local else workers, address, hosts)
    experiment = Experiment(Path(out) / task.spec.name)
    earlier_spec = experiment.spec_copy.read_text("utf-8", "replace") if experiment.spec_copy.is_file() else ""
    with open_session(task.spec, experiment, resources, mlflow) as session:
        _set_aside(task, experiment, failed=retry_failed, changed=redo_changed)
        say(f"{task.spec.name}: {counted(len(task.training), 'training instance')}, {len(task.held_out)} held out")
        evaluator = Evaluator(session, task)
        trials, winner = spend_budget(task, session, evaluator, earlier_spec)
        record = conclude(task, trials, winner, HeldOut(task, session, evaluator), experiment)
        session.close_engine()
        record.save(experiment)
        block = forms.solver_block(task, winner.params)
        write_atomically(experiment.folder / "winner.toml", block)
        results = load_results([experiment])
    evaluator.warn_of_stored_failures()
    for line in caveats(results, of_tuning=True):
        warn(line)
    assert record.verdict is not None
    return Tuning(
        folder=experiment.folder,
        winner=dict(winner.params),
        solver_block=block,
        verdict=record.verdict.text,
        is_better=bool(record.verdict.is_better),
        importance=record.importance,
        held_out=_ranking(task, results),
        failed=len(evaluator.failed),
        active=forms.active_values(task, winner.params),
        command_line=forms.command_line(task, winner.params),
        ablation=record.ablation_frame(),
    )


def _set_aside(task: Task, experiment: Experiment, failed: bool, changed: bool) -> None:
    if failed or changed:
        solver = task.block.solver
        stored = experiment.runs(["run_id", "solver", "status", "code_version"]).filter(solver=solver.name)
        is_failed, is_changed = pl.col("status") == "failed", pl.col("code_version") != code_version(solver)
        experiment.set_aside(stored.filter((is_failed & failed) | (is_changed & changed))["run_id"])


def _ranking(task: Task, results: Results) -> pl.DataFrame:
    if not task.held_out:
        return pl.DataFrame()
    ranking = summarise(results)
    if task.time_limit is not None:
        return ranking
    front = with_front(ranking).select("configuration", "on_front")
    return ranking.join(front, on="configuration", how="left", maintain_order="left")
