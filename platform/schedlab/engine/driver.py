"""This process as Ray's driver."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from schedlab.engine.nodes.privacy import environment
from schedlab.interrupts import keeping_handlers


@contextmanager
def as_driver(address: str, variables: dict[str, str], **options: Any) -> Iterator[None]:
    """Join the cluster with these environment `variables` in force, and leave it afterwards."""
    with ExitStack() as stack:
        with environment(variables), keeping_handlers():
            import ray
            from ray._private import ray_constants, worker

            ray_constants.ENABLE_RAY_CLUSTER = False  # read at import, which the user's program may have done already
            # Ray would report each dead worker on standard output, which must stay parseable.
            stack.callback(setattr, worker, "_worker_logs_enabled", worker._worker_logs_enabled)
            worker._worker_logs_enabled = False
            stack.callback(ray.shutdown)
            ray.init(address=address, log_to_driver=False, logging_level=logging.CRITICAL, **options)
        yield
