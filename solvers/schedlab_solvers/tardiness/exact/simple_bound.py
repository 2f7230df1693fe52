"""A bound for instances of any size, in a few milliseconds.

Give every job its shortest duration. Each job then pays at least what it would if it came first. And for any set
of jobs, tardiness is at least lateness, whose weighted sum is least in Smith's order of weight per duration.
"""

import numpy as np

from schedlab_instances.problems.tardiness.instance import TardinessInstance

_RATIO_BITS = 80
_SETS = 32  # of the jobs that are due first; more hardly raise the bound
_MOST_JOBS_FOR_SETUPS = 1000  # beyond this, even reading all setups takes too long


def simple_bound(instance: TardinessInstance) -> int:
    n, weight, due = instance.n, instance.weight, instance.due
    shortest = instance.processing
    if n <= _MOST_JOBS_FOR_SETUPS:
        least_setup = instance.setup.min(axis=0, where=~np.eye(n, dtype=bool), initial=instance.initial_setup.max())
        shortest = shortest + np.minimum(least_setup, instance.initial_setup)
    if_first = weight * np.maximum(0, shortest - due)
    # Whole numbers this fine tell any two ratios apart, which floats do not.
    ratios = [
        (time << _RATIO_BITS) // rate if rate else 0
        for time, rate in zip(shortest.tolist(), weight.tolist(), strict=True)
    ]
    smith = np.array(sorted(np.flatnonzero(weight).tolist(), key=ratios.__getitem__), np.int64)
    due_rank = np.argsort(np.argsort(due, kind="stable"))
    bound = int(if_first.sum())
    for size in np.unique(np.linspace(1, n, _SETS).astype(int)):
        chosen = smith[due_rank[smith] < size]
        lateness = shortest[chosen].cumsum() - due[chosen]
        if weight[chosen] @ abs(lateness.astype(float)) < 2**62:  # far due dates could overflow the sum
            bound = max(bound, int(weight[chosen] @ lateness + if_first[due_rank >= size].sum()))
    return bound
