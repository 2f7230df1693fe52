"""`run`: a spec's missing runs, and its ranking."""

import html
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from schedlab.analysis.caveats import caveats, new_records
from schedlab.analysis.results import load_results
from schedlab.analysis.summary import summarise
from schedlab.analysis.verdict import conclusion
from schedlab.engine.resources import Resources
from schedlab.messages import counted, say, warn
from schedlab.spec.loading import SpecSource, load_spec
from schedlab.store.experiment import Experiment
from schedlab.sweep.plan import IDENTITY, Plan
from schedlab.sweep.progress import Progress
from schedlab.sweep.session import open_session
from schedlab.sweep.upgrading import warn_of_changed_code
from schedlab_instances.model.errors import located

_IS_FAILED = pl.col("status") == "failed"
_IS_OUTDATED = pl.col("code_version") != pl.col("current_version")


@dataclass(frozen=True)
class Sweep:
    """What `run` did.

    Args:
        folder: The experiment's folder, `out`/NAME.
        planned: How many runs the spec asks for.
        missing: How many of them the store lacked before this call.
        failed: How many of them have failed.
        ranking: A row for each configuration, the best first. It is empty after a dry run.
        verdict: Which configurations cannot be told from the best, and where the targets come from.

    Example:
        ```python
        sweep = schedlab.run("first.toml")
        print(sweep.verdict, sweep.runs["objective"].min())
        ```
    """

    folder: Path
    planned: int
    missing: int
    failed: int
    ranking: pl.DataFrame
    verdict: str = ""

    @property
    def runs(self) -> pl.DataFrame:
        """Every stored row of the experiment."""
        return Experiment(self.folder).runs()

    def _repr_html_(self) -> str:
        facts = f"{self.folder}: {self.planned:,} runs planned, {self.failed:,} failed"
        return f"<p>{html.escape(facts)}</p>{self.ranking._repr_html_()}<p>{html.escape(self.verdict)}</p>"


def run(
    spec: SpecSource,
    *,
    out: str | Path = "results",
    workers: int | None = None,
    address: str | None = None,
    hosts: str | Sequence[str] | None = None,
    dry_run: bool = False,
    quick: bool = False,
    retry_failed: bool = False,
    redo_changed: bool = False,
    mlflow: bool = True,
) -> Sweep:
    """Do the spec's runs that `out`/NAME lacks, and rank its configurations.

    Args:
        spec: The spec, as a file or a dict.
        out: The results go to `out`/NAME.
        workers: How many runs go on at once. The default is every core.
        address: The Ray cluster to run on: `HOST:PORT`, `auto`, or `slurm` to start one inside a Slurm job.
        hosts: Machines to run on, which your `ssh` can log in to.
        dry_run: Count the runs and do none.
        quick: Run the spec's `[quick]` form, as NAME-quick.
        retry_failed: Do again the stored runs that failed.
        redo_changed: Move the experiment to today's defaults and code, and do again the runs that this changes.
        mlflow: Show the experiment in MLflow.

    Returns:
        The counts of runs, and the ranking.

    Example:
        ```python
        sweep = schedlab.run("first.toml", workers=4)
        print(sweep.ranking)
        ```
    """
    resources = Resources(workers, address, hosts)
    loaded = load_spec(spec, quick=quick, local=resources.is_local, out=Path(out), redo_changed=redo_changed)
    references = loaded.references(loaded.subjects)
    with located(loaded.path):
        configurations = [configuration for block in loaded.blocks for configuration in block.swept()]
        plan = Plan(loaded.subjects, configurations, loaded.keys.seeds, references)
        plan.admit()
    experiment = Experiment(Path(out) / loaded.name)
    redo = (_IS_FAILED & retry_failed) | (_IS_OUTDATED & redo_changed)
    if dry_run:
        _resume(plan, experiment, redo)
        return Sweep(experiment.folder, plan.size, plan.missing_count, 0, pl.DataFrame())
    with open_session(loaded, experiment, resources, mlflow) as session:
        experiment.set_aside(_resume(plan, experiment, redo))
        plan.manifest.save(experiment.folder)
        experiment.tuning.unlink(missing_ok=True)  # it describes another plan; tuning again rebuilds it from the runs
        missing = plan.missing_count
        sizes = (len(loaded.subjects), plan.configuration_count, len(loaded.keys.seeds))
        design = " × ".join(map(counted, sizes, ("instance", "configuration", "seed")))
        say(f"{loaded.name}: {design}; {missing:,} of {counted(plan.size, 'run')} to do")
        if missing:
            with Progress(experiment.progress, missing) as progress:
                for batch in session.execute(
                    plan.missing_runs(), missing, fan_out=resources.outnumber(plan.size), last=True
                ):
                    progress.advance(0 if batch is None else len(batch), session.workers)
    results = load_results([experiment])
    for line in new_records(results):
        say(line)
    for line in caveats(results):
        warn(line)
    failed = results.runs.filter(_IS_FAILED).height
    return Sweep(experiment.folder, plan.size, missing, failed, summarise(results), conclusion(results))


def _resume(plan: Plan, experiment: Experiment, redo: pl.Expr) -> pl.Series:
    """Mark what is stored; returns the ids of the stored runs that are to be done again."""
    stored = plan.match(experiment.runs([*IDENTITY, "run_id", "solver", "status", "code_version"]))
    kept = stored.filter(~redo)
    warn_of_changed_code(kept)
    plan.mark_stored(kept)
    return stored.filter(redo)["run_id"]
