"""Commands that make and look after experiments."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from schedlab.cli.driving import driving
from schedlab.cli.endings import exit_if_failed, resumable
from schedlab.cli.options import (
    Address,
    Fetch,
    Folder,
    Hosts,
    Mlflow,
    Out,
    Quick,
    RedoChanged,
    RetryFailed,
    SpecFile,
    Workers,
)

_MOST_ROWS = 40


def run(
    spec: SpecFile,
    out: Out = Path("results"),
    workers: Workers = None,
    address: Address = None,
    hosts: Hosts = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Count the work and do none.")] = False,
    quick: Quick = False,
    retry_failed: RetryFailed = False,
    redo_changed: RedoChanged = False,
    mlflow: Mlflow = True,
    fetch: Fetch = False,
) -> None:
    """Do a spec's missing runs, and rank its configurations."""
    with resumable(), driving(spec, out, workers, is_local=not (address or hosts or dry_run)):
        from schedlab.analysis.presenting import ranking_table
        from schedlab.cli.fetching import provide_sets
        from schedlab.messages import say
        from schedlab.sweep import running

        provide_sets(spec, fetch=fetch, quick=quick)
        sweep = running.run(
            spec,
            out=out,
            workers=workers,
            address=address,
            hosts=hosts,
            dry_run=dry_run,
            quick=quick,
            retry_failed=retry_failed,
            redo_changed=redo_changed,
            mlflow=mlflow,
        )
    if dry_run:
        print(f"{sweep.planned} runs planned: {sweep.planned - sweep.missing} stored, {sweep.missing} to do")
        return
    print(ranking_table(sweep.ranking, brief=True, most_rows=_MOST_ROWS).render("terminal"), end="", flush=True)
    print(f"\n{sweep.verdict}", flush=True)
    say(f"Report: schedlab report {sweep.folder}" + f"\nMLflow: schedlab ui {out}" * mlflow)
    exit_if_failed(sweep.folder, sweep.failed, " --retry-failed does them again.")


def status(folder: Folder) -> None:
    """Show how far an experiment is, while it runs or afterwards."""
    from schedlab.analysis.presenting import ranking_table
    from schedlab.analysis.results import load_results
    from schedlab.analysis.summary import summarise
    from schedlab.slurm.job_files import JobFiles
    from schedlab.slurm.submitting import describe_job
    from schedlab.store.experiment import Experiment
    from schedlab.sweep.status import describe_status

    experiment = Experiment.existing(folder)
    results = load_results([experiment])
    print("\n".join(describe_status(experiment, results, *describe_job(JobFiles(folder)))))
    if results.runs["objective"].is_not_null().any():
        print("\n" + ranking_table(summarise(results), brief=True, most_rows=10).render("terminal"), end="")


def merge(
    folders: Annotated[
        list[Path], Argument(metavar="DIR/NAME...", help="The experiments to join; they stay as they are.")
    ],
    out: Annotated[Path, Option("--out", "--into", metavar="DIR/NAME", help="A new or an existing experiment.")],
) -> None:
    """Join the stores of several sites, keeping each run once."""
    from schedlab.messages import counted, say
    from schedlab.store import merging

    print(f"{counted(merging.merge(folders, out), 'run')} added to {out}", flush=True)
    say(f"To show them in MLflow: schedlab sync {out}")
