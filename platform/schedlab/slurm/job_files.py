"""The files of an experiment's latest job, beside its results."""

from contextlib import suppress
from pathlib import Path

from schedlab.files import write_atomically


class JobFiles:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.script, self.lock = folder / "job.sbatch", folder / ".submit.lock"
        self.log, self.output = folder / "job.log", folder / "job.out"  # standard error and output, of all its jobs
        self._id, self._exit = folder / "job.id", folder / "job.exit"

    def job_id(self) -> str | None:
        with suppress(FileNotFoundError):
            if (text := self._id.read_text(errors="replace").strip()).isdigit():
                return text
        return None

    def exit_status(self, job_id: str) -> int | None:
        """As the job has recorded it. Slurm itself forgets it within minutes, unless it keeps accounts."""
        with suppress(FileNotFoundError, ValueError):
            recorded_id, status = self._exit.read_text().split()
            return int(status) if recorded_id == job_id else None
        return None

    def record_job(self, job_id: str) -> None:
        write_atomically(self._id, f"{job_id}\n")

    def record_exit(self, job_id: str, status: int) -> None:
        write_atomically(self._exit, f"{job_id} {status}\n")

    def forget_exit(self) -> None:
        self._exit.unlink(missing_ok=True)
