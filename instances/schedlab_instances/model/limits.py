"""The largest input accepted. Within these limits no sum overflows, and every objective is exact."""

from schedlab_instances.model.errors import InputError

MAX_JOBS = 5_000
MAX_MACHINES = 100
MAX_SETUPS = 100_000_000
MAX_MAGNITUDE = 10**12  # any one number, and the horizon, in units of the finest decimal used
# Stands for a missing due date, deadline or processing time: later and longer than any real one.
NEVER = 10**15
MAX_OBJECTIVE = 2**53
MAX_GENERATED = 1_000_000  # instances in one design
MAX_DECIMALS = 6
MAX_FILE_BYTES = 256 * 2**20


def check_size(jobs: int, machines: int = 1, *, full_setups: bool = True) -> None:
    """Call this before allocating anything of that size. `full_setups` means a matrix of jobs on each machine."""
    if not 1 <= jobs <= MAX_JOBS:
        raise InputError(f"{jobs:,} jobs; an instance holds 1 to {MAX_JOBS:,}")
    if not 1 <= machines <= MAX_MACHINES:
        raise InputError(f"{machines:,} machines; an instance holds 1 to {MAX_MACHINES}")
    if full_setups and machines * jobs * jobs > MAX_SETUPS:
        raise InputError(f"{jobs:,} jobs on {machines} machines need more than {MAX_SETUPS:,} setup times")
