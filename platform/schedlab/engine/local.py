"""Joining the head that this driver has started on its own machine."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from schedlab.engine.nodes.crew import Crew
from schedlab.engine.nodes.privacy import environment, private_environment, with_token
from schedlab.interrupts import keeping_handlers


@contextmanager
def connected_to_own(crew: Crew) -> Iterator[None]:
    with environment(with_token()):  # before waiting for the head, which is starting meanwhile
        import ray
        from ray._private import ray_constants
    with environment(private_environment(Path(crew.head().folder))), keeping_handlers():
        ray_constants.ENABLE_RAY_CLUSTER = False  # read at import, which the user's program may have done already
        try:
            ray.init(
                address=crew.head().address,
                log_to_driver=False,
                logging_level=logging.ERROR,
                _temp_dir=crew.head().folder,  # tells our node from others on this machine
                _skip_env_hook=True,  # our nodes have no agent to build a runtime environment
            )
        except BaseException:
            ray.shutdown()
            raise
    try:
        yield
    finally:
        ray.shutdown()
