"""Commands that take an experiment to other machines."""

import os
import shlex
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from schedlab.cli.options import Fetch, Mlflow, Out, Quick, RedoChanged, RetryFailed, SpecFile


def submit(
    spec: SpecFile,
    further: Annotated[
        list[str] | None, Argument(metavar="[-- SBATCH_OPTION...]", help="Passed on to sbatch, as in -- --qos=long.")
    ] = None,
    nodes: Annotated[int, Option(metavar="N", help="Nodes to ask for.")] = 1,
    cpus: Annotated[int | None, Option(metavar="N", help="Cores on each node; by default, whole nodes.")] = None,
    time: Annotated[
        str | None, Option(metavar="T", help="Wall time, as MINUTES, HOURS:MINUTES:SECONDS or DAYS-HOURS.")
    ] = None,
    memory: Annotated[str | None, Option("--memory", "--mem", metavar="SIZE", help="On each node, as in 16G.")] = None,
    partition: Annotated[str | None, Option(metavar="NAME", help="Slurm's partition.")] = None,
    account: Annotated[str | None, Option(metavar="NAME", help="The account to charge.")] = None,
    requeues: Annotated[int, Option(metavar="N", help="How often the job may requeue itself at its wall time.")] = 10,
    wait: Annotated[bool, Option("--wait", help="Follow the job, and exit with its status.")] = False,
    dry_run: Annotated[bool, Option("--dry-run", help="Print the job script and submit nothing.")] = False,
    out: Out = Path("results"),
    quick: Quick = False,
    retry_failed: RetryFailed = False,
    redo_changed: RedoChanged = False,
    mlflow: Mlflow = True,
    fetch: Fetch = False,
) -> None:
    """Run a sweep or a tuning as a Slurm job."""
    from schedlab.cli.fetching import provide_sets
    from schedlab.messages import say
    from schedlab.slurm.following import Follower
    from schedlab.slurm.job_files import JobFiles
    from schedlab.slurm.script import JobRequest, job_script
    from schedlab.slurm.submitting import submit_once
    from schedlab.slurm.work import checked_work

    request = JobRequest(nodes, cpus, time, memory, partition, account, requeues, further or ())
    provide_sets(spec, fetch=fetch, quick=quick)
    work = checked_work(spec, out, quick=quick, retry_failed=retry_failed, redo_changed=redo_changed, mlflow=mlflow)
    files = JobFiles(work.folder)
    script = job_script(request, files, work.arguments)
    if dry_run:
        print(script, end="")
        return
    follower = Follower(files)
    job_id = submit_once(files, script)
    print(f"Submitted job {job_id}: {work.summary}", flush=True)
    watching = f"schedlab status {shlex.quote(str(work.folder))}"
    say(f"Progress: {watching}\nMessages: tail -F {shlex.quote(str(files.log))}\nTo stop:  scancel {job_id}")
    if wait:
        try:
            raise Exit(follower.follow(job_id))
        except KeyboardInterrupt:
            say(f"Job {job_id} goes on. To stop it too: scancel {job_id}")
            raise Exit(130) from None


def node(wanted: str) -> None:
    """Be a node of the driver that has called over SSH, if this installation is the `wanted` one."""
    from schedlab.engine import ray_node
    from schedlab.engine.nodes.dialogue import Greeting, encode
    from schedlab.engine.nodes.installation import installation

    connection = os.environ.get("SSH_CONNECTION", "").split()  # the client's address and port, then the server's
    greeting = Greeting(installation(), connection[2] if len(connection) == 4 else None)
    print(encode(greeting), end="", flush=True)
    if greeting.installation != wanted:
        raise Exit(2)
    ray_node.main()
