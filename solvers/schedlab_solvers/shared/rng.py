"""Random streams for kernels (SplitMix64). The state is passed in, so runs are reproducible."""

import hashlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from schedlab_solvers.shared.jit import kernel

Stream = NDArray[np.uint64]


def new_stream(seed: int, restart: int = 0) -> Stream:
    digest = hashlib.blake2b(f"{seed},{restart}".encode(), digest_size=8).digest()
    return np.array([int.from_bytes(digest, "little")], np.uint64)


def numpy_random(stream: Stream) -> np.random.RandomState:
    """For whole arrays of draws, outside kernels."""
    return np.random.RandomState(next_bits(stream) % 2**32)


@kernel
def next_bits(stream: Stream) -> int:
    """63 random bits."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = stream[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(1)))


@kernel
def uniform(stream: Stream) -> float:
    """A number in [0, 1)."""
    return float(next_bits(stream) >> 10) * 2.0**-53


@kernel
def below(stream: Stream, count: int) -> int:
    """A whole number in [0, count)."""
    return int(uniform(stream) * count)


@kernel
def shuffle(stream: Stream, items: NDArray[Any]) -> None:
    for last in range(len(items) - 1, 0, -1):
        other = below(stream, last + 1)
        items[last], items[other] = items[other], items[last]
