"""A real Slurm for tests: a sandbox command that runs its arguments beside two nodes, with no route out."""

import os
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from harness import schedlab, start, wait_until

_BESIDE_THE_DATA = Path(os.environ.get("SCHEDLAB_DATA") or "/nowhere").resolve().parent / "slurm-sandbox"
SANDBOX = Path(os.environ.get("SCHEDLAB_SLURM_SANDBOX") or _BESIDE_THE_DATA)
_DAEMONS = ("munged", "slurm", "sleep")


def has_slurm():
    return SANDBOX.exists() and os.getuid() == 0 and Path("/usr/sbin/slurmctld").exists()


@contextmanager
def sandbox(temporary):
    """`temporary` is the TMPDIR of everything in it."""
    command = [SANDBOX, "sh", "-c", 'echo "$SLURM_CONF"; read _']
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=os.environ | {"TMPDIR": str(temporary)}, **pipes) as outer:
        configuration = outer.stdout.readline().strip()
        assert configuration, "the Slurm sandbox has not started"
        yield Slurm(psutil.Process(outer.pid).children()[0], {"SLURM_CONF": configuration, "TMPDIR": str(temporary)})


class Slurm:
    def __init__(self, first_process, environment):
        self._first, self.environment = first_process, environment
        self._prefix = ["nsenter", f"--target={first_process.pid}", "--net", "--uts", "--pid", "--mount"]

    def schedlab(self, folder, *arguments, **options):
        return schedlab(folder, *arguments, env=self.environment, prefix=self.prefix(folder), **options)

    def start(self, folder, *arguments):
        return start(folder, *arguments, env=self.environment, prefix=self.prefix(folder))

    def prefix(self, folder):
        return [*self._prefix, "env", f"--chdir={folder}"]

    def command(self, *words):
        return subprocess.check_output([*self._prefix, *words], env=os.environ | self.environment, text=True).strip()

    def jobs(self):
        return self.command("squeue", "--noheader", "--format=%i").split()

    def job_processes(self):
        found = []
        for process in self._first.children(recursive=True):
            with suppress(psutil.Error):
                if "SLURM_JOB_ID" in process.environ() and not process.name().startswith(_DAEMONS):
                    found.append(process)
        return found

    def wait_until_idle(self):
        wait_until(lambda: not self.jobs(), "the queue to empty", 400)
        assert self.job_processes() == []
