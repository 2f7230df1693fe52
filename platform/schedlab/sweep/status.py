"""`status`: how far an experiment is, whether or not a driver is at work on it."""

import json
from contextlib import suppress
from datetime import timedelta

import polars as pl

from schedlab.analysis.results import Results
from schedlab.messages import counted
from schedlab.store import lock
from schedlab.store.experiment import Experiment


def describe_status(experiment: Experiment, results: Results, job: str | None, is_queued: bool) -> list[str]:
    """`job` describes the experiment's latest Slurm job, and `is_queued` says that it has not ended."""
    counts = dict(results.runs.group_by("status").len().iter_rows())
    missing, failed, planned = counts.get("missing", 0), counts.get("failed", 0), results.runs.height
    driver = lock.holder(experiment.folder)
    if driver:
        state = f"running ({driver})"
    elif is_queued:
        state = "submitted"
    elif missing or experiment.manifest() is None:  # a tuning writes its plan last
        state = f"stopped; {'submit' if job else 'run'} its spec again to resume"
    else:
        state = "finished"
    lines = [f"{experiment.name}: {state}", *([job] if job else [])]
    if planned:  # a job that has not started has no plan yet
        lines.append(f"{planned - missing:,} of {planned:,} runs stored, {failed:,} failed, {missing:,} missing")
    if driver:
        with suppress(OSError, ValueError, KeyError):
            progress = json.loads(experiment.progress.read_text())
            left = progress["seconds_left"]
            estimate = "" if left is None else f", about {timedelta(seconds=left)} left"
            lines.append(counted(progress["workers"], "worker") + estimate)
    hosts = experiment.runs(["host", "cpu_seconds"]).group_by("host").agg(pl.len(), pl.sum("cpu_seconds")).sort("host")
    return lines + [
        f"{host}: {runs:,} runs, {seconds:,.1f} CPU seconds" for host, runs, seconds in hosts.head(20).iter_rows()
    ]
