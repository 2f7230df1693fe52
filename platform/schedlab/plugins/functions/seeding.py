"""The global random generators, which a function may use without asking for a seed."""

import random
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np


def seed_global_generators(seed: int) -> None:
    """Those of Python and numpy, and the two that stand in for them in numba's code on this thread."""
    random.seed(seed % 2**64)  # it would take -1 for 1
    np.random.seed(seed % 2**32)
    # numba's public way is to compile a function that seeds, which takes a second.
    with suppress(ImportError, AttributeError):
        from numba import _helperlib

        _helperlib.rnd_seed(_helperlib.rnd_get_np_state_ptr(), seed % 2**32)
        _helperlib.rnd_seed(_helperlib.rnd_get_py_state_ptr(), ~seed % 2**32)


@contextmanager
def keeping_global_generators() -> Iterator[None]:
    """For a run in the caller's process, whose own random numbers should not follow from the run's seed."""
    python, numpy = random.getstate(), np.random.get_state()
    try:
        yield
    finally:
        random.setstate(python)
        np.random.set_state(numpy)
