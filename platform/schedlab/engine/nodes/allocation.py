"""A node on each machine of the Slurm job that this driver runs in, with the cores and memory that it was granted."""

import os
import re
import subprocess
from collections.abc import Iterator
from contextlib import closing, contextmanager

from schedlab.engine.nodes.crew import Crew
from schedlab.engine.nodes.dialogue import LOOPBACK
from schedlab.engine.nodes.handle import NODE_COMMAND, NodeHandle
from schedlab.engine.nodes.routes import own_ip_towards
from schedlab.messages import counted, say, warn
from schedlab_instances.model.errors import InputError

# Resident memory, with some room for the instances.
_WORKER_MEGABYTES = 400
_DRIVER_MEGABYTES = 600
_MOST_WORKERS_BESIDE_DRIVER = 16  # beyond these, the driver is busy enough to starve a worker that shares its core


@contextmanager
def slurm_crew(run_gibibytes: float | None) -> Iterator[Crew]:
    """`run_gibibytes` is the memory that the spec allows each run."""
    if "SLURM_JOB_NODELIST" not in os.environ:
        raise InputError("--address slurm works only inside a Slurm job; `schedlab submit` makes one")
    names = _scontrol("show", "hostnames", os.environ["SLURM_JOB_NODELIST"]).split()
    granted = dict(zip(names, cores_by_node(os.environ["SLURM_JOB_CPUS_PER_NODE"]), strict=True))
    here = os.environ.get("SLURMD_NODENAME", "")  # unset in the shell that salloc opens on a login node
    workers = {name: _workers(name, cores, name == here, run_gibibytes) for name, cores in granted.items()}
    if here in workers and sum(workers.values()) > _MOST_WORKERS_BESIDE_DRIVER:
        workers[here] = min(workers[here], granted[here] - 1)
    others = [name for name in names if name != here]
    say(f"Starting Ray with {counted(sum(workers.values()), 'worker')} on {os.environ['SLURM_JOB_NODELIST']}.")
    with closing(Crew(workers.get(here, 0), _ip_towards(others[0]) if others else LOOPBACK)) as crew:
        crew.enlist([(NodeHandle(name, _srun(name, granted[name])), workers[name]) for name in others])
        yield crew


def cores_by_node(compressed: str) -> list[int]:
    """Slurm writes 32, 32 and 16 as `32(x2),16`."""
    groups = re.findall(r"(\d+)(?:\(x(\d+)\))?", compressed)
    return [int(cores) for cores, nodes in groups for _ in range(int(nodes or 1))]


def _workers(name: str, cores: int, has_driver: bool, run_gibibytes: float | None) -> int:
    """One for each core, unless the granted memory holds fewer."""
    megabytes = int(os.environ.get("SLURM_MEM_PER_NODE", 0)) or cores * int(os.environ.get("SLURM_MEM_PER_CPU", 0))
    each = _WORKER_MEGABYTES + 1024 * (run_gibibytes or 0)
    fitting = max(1, int((megabytes - _DRIVER_MEGABYTES * has_driver) / each)) if megabytes else cores
    if fitting < cores:
        warn(f"{name}: {megabytes:,} MB hold only {counted(fitting, 'worker')} of {cores}; ask for more with --memory")
    return min(cores, fitting)


def _srun(name: str, cores: int) -> list[str]:
    """A step for each node, so that one that fails takes no other with it. srun passes on the standard input."""
    place = ["--nodes=1", "--ntasks=1", "--ntasks-per-node=1", f"--nodelist={name}", f"--cpus-per-task={cores}"]
    return ["srun", *place, "--overlap", "--export=ALL", "--mpi=none", "--quiet", *NODE_COMMAND]


def _ip_towards(name: str) -> str:
    address = re.search(r"\bNodeAddr=(\S+)", _scontrol("show", "node", name))
    try:
        return own_ip_towards(address[1] if address else name)
    except OSError as error:
        raise InputError(f"this machine has no route to the node {name}: {error.strerror}") from None


def _scontrol(*arguments: str) -> str:
    done = subprocess.run(["scontrol", *arguments], capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise InputError(f"scontrol {' '.join(arguments)} failed: {done.stderr.strip() or done.stdout.strip()}")
    return done.stdout
