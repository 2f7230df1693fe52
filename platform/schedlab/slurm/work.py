"""What a job is to do. The spec is checked now, so that no mistake in it waits in the queue."""

import tomllib
from pathlib import Path
from typing import NamedTuple

from schedlab.engine.resources import SLURM
from schedlab.irace.translation import is_scenario
from schedlab.messages import counted
from schedlab.sweep.running import run
from schedlab.tuning.sources import load_task
from schedlab_instances.files.text import read_text
from schedlab_instances.model.errors import InputError, located


class Work(NamedTuple):
    folder: Path
    arguments: list[str]  # of `schedlab`
    summary: str


def checked_work(spec: Path, out: Path, *, quick: bool, retry_failed: bool, redo_changed: bool, mlflow: bool) -> Work:
    flags = {
        "--quick": quick,
        "--retry-failed": retry_failed,
        "--redo-changed": redo_changed,
        "--no-mlflow": not mlflow,
    }
    options = [f"--address={SLURM}", f"--out={out}", *(flag for flag, is_set in flags.items() if is_set)]
    if not _is_tuning(spec):
        sweep = run(spec, out=out, dry_run=True, quick=quick, retry_failed=retry_failed, redo_changed=redo_changed)
        summary = f"{sweep.missing:,} of {counted(sweep.planned, 'run')} to do"
        return Work(sweep.folder, ["run", *options, "--", str(spec)], summary)
    if quick:
        raise InputError(f"{spec}: is a tuning, and --quick is for sweeps")
    name = load_task(spec, out, local=True, redo_changed=redo_changed)[0].spec.name
    return Work(out / name, ["tune", *options, "--", str(spec)], f"the tuning {name}")


def _is_tuning(spec: Path) -> bool:
    if is_scenario(spec):
        return True
    try:
        with located(spec):
            return "tune" in tomllib.loads(read_text(spec))
    except (tomllib.TOMLDecodeError, RecursionError):
        return False  # loading it says what is wrong
