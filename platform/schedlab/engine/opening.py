"""Starting or joining Ray. Ray is imported only once its environment is in place."""

import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from typing import TYPE_CHECKING

from schedlab.engine.joining import connected
from schedlab.engine.local import connected_to_own
from schedlab.engine.nodes.allocation import slurm_crew
from schedlab.engine.nodes.crew import Crew
from schedlab.engine.nodes.early_start import local_crew
from schedlab.engine.nodes.ssh import ssh_crew
from schedlab.engine.resources import SLURM, Resources
from schedlab.runs.run import Limits
from schedlab_instances.model.errors import InputError

if TYPE_CHECKING:
    from schedlab.engine.dispatcher import Dispatcher


@contextmanager
def open_dispatcher(resources: Resources, limits: Limits) -> Iterator["Dispatcher"]:
    """A Ray that the calling program has started already is used as it is, and left running."""
    crew = None
    with ExitStack() as stack:
        if "ray" in sys.modules and sys.modules["ray"].is_initialized():
            if resources.hosts or resources.address == SLURM:
                raise InputError("this program has joined a Ray already; call ray.shutdown() before starting another")
        elif resources.address and resources.address != SLURM:
            stack.enter_context(connected(resources.address))
        else:
            crew = stack.enter_context(_crew(resources, limits))
            stack.enter_context(connected_to_own(crew))
        from schedlab.engine.dispatcher import Dispatcher
        from schedlab.engine.pool import Pool

        yield Dispatcher(stack.enter_context(closing(Pool(limits, resources.workers, crew))), limits)


def _crew(resources: Resources, limits: Limits) -> AbstractContextManager[Crew]:
    if resources.hosts:
        return ssh_crew(resources.host_names)
    if resources.address == SLURM:
        return slurm_crew(limits.memory)
    return closing(local_crew(resources.local_workers))
