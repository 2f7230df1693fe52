"""Starting or joining Ray. Ray is imported only once its environment is in place."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import TYPE_CHECKING

from schedlab.engine.joining import connected
from schedlab.engine.local import connected_to_own
from schedlab.engine.nodes.early_start import local_crew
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
            crew = stack.enter_context(closing(local_crew(resources.local_workers)))
            stack.enter_context(connected_to_own(crew))
        from schedlab.engine.dispatcher import Dispatcher
        from schedlab.engine.pool import Pool

        pool = Pool(limits, resources.workers, is_cluster=is_running or resources.address is not None)
        stack.callback(pool.close)
        yield Dispatcher(pool, limits)
