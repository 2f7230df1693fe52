"""Starting or joining Ray. Ray is imported only once its environment is in place."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from schedlab.engine.joining import connected
from schedlab.engine.local import local_ray
from schedlab.engine.resources import Resources
from schedlab.runs.run import Limits

if TYPE_CHECKING:
    from schedlab.engine.dispatcher import Dispatcher


@contextmanager
def open_dispatcher(resources: Resources, limits: Limits, useful_workers: int | None = None) -> Iterator["Dispatcher"]:
    """A Ray that the calling program has started already is used as it is, and left running."""
    is_running = "ray" in sys.modules and sys.modules["ray"].is_initialized()
    with ExitStack() as stack:
        if resources.address and not is_running:
            stack.enter_context(connected(resources.address))
        elif not is_running:
            stack.enter_context(local_ray(min(resources.local_workers, useful_workers or resources.local_workers)))
        from schedlab.engine.dispatcher import Dispatcher
        from schedlab.engine.pool import Pool

        pool = Pool(limits, resources.workers, is_cluster=is_running or resources.address is not None)
        stack.callback(pool.close)
        yield Dispatcher(pool, limits)
