"""Joining the head that this driver has started on its own machine."""

from contextlib import AbstractContextManager
from importlib import import_module
from pathlib import Path

from schedlab.engine.driver import as_driver
from schedlab.engine.nodes.crew import Crew
from schedlab.engine.nodes.privacy import environment, private_environment, with_token

# Our nodes have no agent to build a runtime environment, which `ray job submit` or a hook would ask for.
_NO_JOB_SETTINGS = {"RAY_JOB_CONFIG_JSON_ENV_VAR": "{}"}


def connected_to_own(crew: Crew) -> AbstractContextManager[None]:
    with environment(with_token()):
        import_module("ray")  # before waiting for the head, which is starting meanwhile
    head = crew.head()
    variables = private_environment(Path(head.folder)) | _NO_JOB_SETTINGS
    # The folder tells our node from others on this machine.
    return as_driver(head.address, variables, _temp_dir=head.folder, _skip_env_hook=True)
