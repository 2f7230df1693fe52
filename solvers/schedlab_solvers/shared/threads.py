"""Running a stream of tasks on several threads. Kernels release the interpreter's lock, so they do run side by side."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import TypeVar

Result = TypeVar("Result")


def in_threads(tasks: Iterable[Callable[[], Result]], threads: int) -> Iterator[Result]:
    """The tasks' results as they end. One thread keeps their order.

    A task is drawn only when a thread is about to be free, and by the caller's thread. So `tasks` may be a
    generator that looks at what the caller has done with the earlier results.
    """
    if threads == 1:
        yield from (task() for task in tasks)
        return
    waiting = iter(tasks)
    running: set[Future[Result]] = set()
    with ThreadPoolExecutor(threads) as pool:
        while True:
            # One task more than threads, so that none waits while the caller deals with a result.
            running |= {pool.submit(task) for task in islice(waiting, threads + 1 - len(running))}
            if not running:
                return
            ended, running = wait(running, return_when=FIRST_COMPLETED)
            yield from (future.result() for future in ended)
