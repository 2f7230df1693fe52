"""`run`: a spec's missing runs, and its ranking."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from schedlab.analysis.caveats import caveats, new_records
from schedlab.analysis.results import load_results
from schedlab.analysis.summary import summarise
from schedlab.engine.resources import Resources
from schedlab.messages import counted, say, warn
from schedlab.spec.loading import load_spec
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
    """What `run` did."""

    folder: Path
    planned: int
    missing: int  # before this call
    failed: int
    ranking: pl.DataFrame  # best configuration first; empty after a dry run

    @property
    def runs(self) -> pl.DataFrame:
        """Every stored row of the experiment."""
        return Experiment(self.folder).runs()


def run(
    spec: str | Path,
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
    """Do the spec's runs that `out`/NAME lacks, and rank its configurations."""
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
    return Sweep(experiment.folder, plan.size, missing, results.runs.filter(_IS_FAILED).height, summarise(results))


def _resume(plan: Plan, experiment: Experiment, redo: pl.Expr) -> pl.Series:
    """Mark what is stored; returns the ids of the stored runs that are to be done again."""
    stored = plan.match(experiment.runs([*IDENTITY, "run_id", "solver", "status", "code_version"]))
    kept = stored.filter(~redo)
    warn_of_changed_code(kept)
    plan.mark_stored(kept)
    return stored.filter(redo)["run_id"]
