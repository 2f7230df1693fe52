"""The environment in which Ray calls nobody, and admits nobody without the token.

A Ray head asks cloud metadata addresses where it runs, even with usage statistics off, unless it finds
~/ray_bootstrap_config.yaml. So Ray's processes get a private HOME with that file, and the user's stays untouched.
"""

import os
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from schedlab_instances.files.cache import cache_folder

TOKEN = secrets.token_hex(32)  # one for all of this process's clusters, as Ray reads it only once
QUIET = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
    # Wherever Ray is not told a node's address, it then takes loopback, and asks for no route to a public one.
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
}


def with_token(token: str = TOKEN) -> dict[str, str]:
    return {**QUIET, "RAY_AUTH_MODE": "token", "RAY_AUTH_TOKEN": token}


def private_environment(home: Path, token: str = TOKEN) -> dict[str, str]:
    (home / "ray_bootstrap_config.yaml").write_text("{}\n")
    return {
        **with_token(token),
        "HOME": str(home),
        # Python 3.11.2 and 3.11.9 read each other's pickles, and a lab's machines are rarely all alike.
        "RAY_DEFAULT_PYTHON_VERSION_MATCH_LEVEL": "minor",
        # These would otherwise follow HOME.
        "SCHEDLAB_CACHE": str(cache_folder()),
        "PYTHONUSERBASE": os.environ.get("PYTHONUSERBASE", str(Path.home() / ".local")),
        "SCHEDLAB_USER_HOME": str(Path.home()),
    }


@contextmanager
def environment(variables: Mapping[str, str]) -> Iterator[None]:
    before = {name: os.environ.get(name) for name in variables}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value
