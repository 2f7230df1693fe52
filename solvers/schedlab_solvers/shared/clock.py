"""A wall clock that compiled code can read, and the flag that interrupts every search."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.shared.jit import kernel

_INTERRUPTED = np.zeros(1, np.int64)


class Clock(NamedTuple):
    start: float
    deadline: float
    interrupted: Ints

    @property
    def remaining(self) -> float:
        return 0.0 if self.interrupted[0] else max(0.0, self.deadline - _seconds())

    @property
    def seconds(self) -> float:
        return _seconds() - self.start

    def within(self, seconds: float) -> "Clock":
        """A clock for one phase: it runs out in `seconds`, or with this one."""
        return self._replace(deadline=min(self.deadline, _seconds() + seconds))


def start_clock(time_limit: float | None) -> Clock:
    start = _seconds()
    return Clock(start, math.inf if time_limit is None else start + time_limit, _INTERRUPTED)


@contextmanager
def interrupting() -> Iterator[None]:
    """Within the block, every clock of this process has run out. Compiled loops cannot see Ctrl-C."""
    _INTERRUPTED[0] = 1
    try:
        yield
    finally:
        _INTERRUPTED[0] = 0


def _seconds() -> float:
    return time.clock_gettime(time.CLOCK_MONOTONIC)


@intrinsic  # type: ignore[untyped-decorator]
def _now(typing_context: Any) -> Any:
    """`_seconds` for kernels. The C function is named, not pointed to, so that callers can be cached."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        int32, int64, double = ir.IntType(32), ir.IntType(64), ir.DoubleType()
        timespec = cgutils.alloca_once(builder, ir.LiteralStructType([int64, int64]))
        prototype = ir.FunctionType(int32, [int32, timespec.type])
        function = cgutils.get_or_insert_function(builder.module, prototype, "clock_gettime")
        builder.call(function, [int32(time.CLOCK_MONOTONIC), timespec])
        filled = builder.load(timespec)
        whole, nanoseconds = (builder.sitofp(builder.extract_value(filled, part), double) for part in (0, 1))
        return builder.fadd(whole, builder.fmul(nanoseconds, double(1e-9)))

    return types.float64(), generate


@kernel
def elapsed(clock: Clock) -> float:
    now: float = _now()
    return now - clock.start


@kernel
def expired(clock: Clock) -> bool:
    """Takes about 30 ns: ask once per scan, not once per move."""
    now: float = _now()
    return now >= clock.deadline or clock.interrupted[0] != 0
