"""Tiny instances on which a proof uses every one of its kernels, so that they compile before any clock starts."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from schedlab_instances.problems.tardiness.instance import TardinessInstance
from schedlab_solvers.shared.proving import rehearse
from schedlab_solvers.tardiness.exact.proof import Proof


def rehearsals_for(like: TardinessInstance) -> Sequence[TardinessInstance]:
    """Leaves out the kernels for instances without setups, if the first job's setups show that none is needed."""
    has_setups = (like.setup[0, 1:] != like.initial_setup[1:]).any()
    return proof_rehearsals()[: 1 if has_setups else None]


@cache
def proof_rehearsals() -> Sequence[TardinessInstance]:
    # Relaxed paths circle within one of two triangles of free setups, so the bound stays open until a label pass.
    triangle, ones = np.arange(6) // 3, np.ones(6, np.int64)
    triangles = TardinessInstance.of(processing=ones, setup=10 * (triangle[:, None] != triangle), due=6 * ones)
    # These times are rounded on the grid, so the first stage without setups leaves a gap, and goes on to a network.
    without_setups = TardinessInstance.of(processing=[9001, 2003, 7001], due=[10_000, 14_000, 9000], weight=[5, 1, 2])
    return triangles, without_setups


def rehearse_proofs() -> None:
    for instance in proof_rehearsals():
        rehearse(instance, Proof)
