"""Handing a job to Slurm, one at a time for each experiment."""

from schedlab.files import write_atomically
from schedlab.slurm.job_files import JobFiles
from schedlab.slurm.queue import SlurmError, job_state, submit_script
from schedlab.store import lock
from schedlab_instances.model.errors import InputError

_LOCK_SECONDS = 60  # a busy Slurm keeps sbatch waiting


def submit_once(files: JobFiles, script: str) -> str:
    """Returns the id of the job."""
    (files.folder / "runs").mkdir(parents=True, exist_ok=True)  # so that `status` knows the experiment
    with lock.waiting(files.lock, _LOCK_SECONDS):
        job_id = files.job_id()
        if job_id and (state := job_state(job_id)) and not state.has_ended:
            raise InputError(
                f"{files.folder}: is submitted already, as job {job_id}, which is {state}; "
                f"wait for it, or stop it with: scancel {job_id}"
            )
        if driver := lock.holder(files.folder):
            raise InputError(f"{files.folder}: another driver is at work here ({driver}); wait for it or stop it")
        write_atomically(files.script, script.encode(errors="surrogateescape"))
        files.forget_exit()
        job_id = submit_script(files)
        files.record_job(job_id)
    return job_id


def describe_job(files: JobFiles) -> tuple[str | None, bool]:
    """The latest job in words, if there has been one, and whether it is still in the queue."""
    if (job_id := files.job_id()) is None:
        return None, False
    status = files.exit_status(job_id)
    try:
        state = job_state(job_id)
    except SlurmError as error:
        if status is None:
            return f"Slurm job {job_id}: unknown ({error})", False
        state = None
    words = f"Slurm job {job_id}: {state or 'ended'}"
    if state and not state.has_ended:
        return words + (f", with {state.time_left} of its time left" if state.name == "RUNNING" else ""), True
    return words + ("" if status is None else f", with exit status {status}"), False
