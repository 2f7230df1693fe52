"""A function that yields its answers, and is stopped at the time limit."""

import ctypes
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager, nullcontext, suppress
from copy import deepcopy
from typing import Any

Yielded = list[tuple[float, Any]]  # each with its seconds
_MOST_KEPT = 1000  # each is scored afterwards
# An exception out of the blue is the last resort, so a generator first gets this long to come to its next yield.
_PATIENCE_SHARE, _PATIENCE_SECONDS = 0.02, 0.02


class _TimeIsUp(BaseException):
    """Like KeyboardInterrupt, it passes through `except Exception`."""


def collect(
    answers: Generator[Any, None, Any], clock: Callable[[], float], limit: float | None, is_told: bool
) -> Yielded:
    """What a generator yields until it ends or its time is up. The first answer is always waited for.

    One that `is_told` its limit is trusted to come to an end, and is not interrupted on its way there.
    """
    yielded: Yielded = []

    def seconds_left() -> float:
        left = (limit or 0) * (1 + _PATIENCE_SHARE) + _PATIENCE_SECONDS - clock()
        return left if yielded else max(left, _PATIENCE_SECONDS)

    with (
        closing(answers),
        suppress(_TimeIsUp),
        _interrupted_in(seconds_left) if limit and not is_told else nullcontext(),
    ):
        while not yielded or limit is None or yielded[-1][0] < limit:
            try:
                answer = next(answers)
            except StopIteration as end:
                yielded += [] if end.value is None else [(clock(), end.value)]
                break
            if len(yielded) >= _MOST_KEPT:
                del yielded[1:-1:2]
            yielded.append((clock(), deepcopy(answer)))  # the search may go on changing it
    return yielded


@contextmanager
def _interrupted_in(seconds_left: Callable[[], float]) -> Iterator[None]:
    """Raise _TimeIsUp in this thread, as soon as it runs Python code after that time."""
    thread, has_ended = ctypes.c_ulong(threading.get_ident()), threading.Event()

    def interrupt() -> None:
        while (left := seconds_left()) > 0:
            if has_ended.wait(left):
                return
        if not has_ended.is_set():
            ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(_TimeIsUp))

    watcher = threading.Thread(target=interrupt, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        has_ended.set()
        watcher.join()  # so that the exception, if it comes at all, comes before this block is left
