"""Finding the families in setups that are given job by job, so that a search can move them as a whole."""

import numpy as np

from schedlab_instances.model.limits import NEVER
from schedlab_instances.problems.parallel.instance import ParallelInstance

_MOST_SETUPS = 2_000_000  # looking at more takes longer than a time limit may be overrun


def with_families(instance: ParallelInstance) -> ParallelInstance:
    """The very same instance with as few families as can be found, if that at least halves their number."""
    changeovers, n = instance.changeovers, instance.n
    matrices, families, _ = changeovers.family_setup.shape
    if families < n or n < 4 or matrices * n * n > _MOST_SETUPS:
        return instance
    itself = np.eye(n, dtype=bool)
    full = np.where(itself, NEVER, [changeovers.of_jobs(machine) for machine in range(matrices)])
    job_setup = full.min(axis=(0, 1))
    full -= job_setup
    # If staying in a family is the cheapest step, this makes the rows of its jobs equal, and their columns too.
    full[:, itself] = full.min(axis=2)
    mixers = np.random.RandomState(0).randint(1, 2**62, (2, matrices, n))
    fingerprints = np.einsum("ikl,il->k", full, mixers[0]) + np.einsum("ikl,ik->l", full, mixers[1])
    _, members, family = np.unique(fingerprints, return_index=True, return_inverse=True)
    family_setup = full[:, members][:, :, members]
    if 2 * len(members) > n or (family_setup[:, family][:, :, family] != full).any():
        return instance
    others = {name: array for name, array in instance.arrays().items() if name != "setup"}
    return ParallelInstance(**others | {"family": family, "family_setup": family_setup, "job_setup": job_setup})
