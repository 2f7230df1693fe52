"""The time that this process has spent in numba's compiler, which is nobody's search time."""

import time
from functools import cache
from typing import Any


def compile_seconds() -> float:
    """Loading from numba's cache counts too, and so does a compilation that is under way."""
    meter = _meter()
    return float(meter.seconds + (time.perf_counter() - meter.began if meter.depth else 0.0))


@cache
def _meter() -> Any:
    from numba.core import event

    class Meter(event.Listener):  # type: ignore[misc]
        seconds, began, depth = 0.0, 0.0, 0

        def on_start(self, _: object) -> None:
            if not self.depth:
                self.began = time.perf_counter()
            self.depth += 1

        def on_end(self, _: object) -> None:
            if self.depth == 1:
                self.seconds += time.perf_counter() - self.began
            self.depth = max(0, self.depth - 1)

    meter = Meter()
    event.register("numba:compiler_lock", meter)
    return meter
