"""Joining a Ray cluster that runs at an address."""

import os
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from schedlab.engine.driver import as_driver
from schedlab.engine.nodes.privacy import QUIET, environment
from schedlab_instances.model.errors import InputError

_TOKEN_HELP = "copy the cluster's token to ~/.ray/auth_token, or set RAY_AUTH_TOKEN_PATH or RAY_AUTH_TOKEN"
_PROBE_SECONDS = 120  # it gives up after about 10, unless the machine is very busy


@contextmanager
def connected(address: str) -> Iterator[None]:
    _require_reachable(address)
    has_token = _has_token()
    mode = {"RAY_AUTH_MODE": os.environ.get("RAY_AUTH_MODE", "token" if has_token else "disabled")}
    with environment(QUIET | mode):
        _require_ray(address)
        from ray.exceptions import AuthenticationError, RayError
    with ExitStack() as stack:
        try:
            stack.enter_context(as_driver(address, QUIET | mode))
        except AuthenticationError:
            cause = "refuses this token" if has_token else "needs a token, and none was found"
            raise InputError(f"the Ray cluster at {address} {cause}; {_TOKEN_HELP}") from None
        except (ConnectionError, RuntimeError, ValueError, RayError) as error:
            cause = " ".join(str(error).split())[:500]
            raise InputError(f"cannot join the Ray cluster at {address}: {cause}") from None
        yield


def _require_reachable(address: str) -> None:
    if address == "auto":
        return
    host, _, port = address.rpartition(":")
    if not host or not port.isdigit() or int(port) > 65535 or "/" in host:
        raise InputError(f"the address must be HOST:PORT of the cluster's head, auto or slurm, not '{address}'")
    try:
        socket.create_connection((host.strip("[]"), int(port)), timeout=10).close()
    except (OSError, UnicodeError) as error:
        raise InputError(f"no Ray cluster answers at {address}: {error}") from None


def _require_ray(address: str) -> None:
    if os.environ["RAY_AUTH_MODE"] == "token" and not _has_token():
        raise InputError(f"RAY_AUTH_MODE asks for a token, and none was found; {_TOKEN_HELP}")
    probe = [sys.executable, "-P", "-m", "schedlab.engine.ray_probe", address]
    with suppress(subprocess.TimeoutExpired):
        if subprocess.run(probe, capture_output=True, timeout=_PROBE_SECONDS).returncode == 0:
            return
    if address == "auto":
        raise InputError("no running Ray cluster was found on this machine; give its head's HOST:PORT as the address")
    raise InputError(
        f"no Ray cluster answers at {address}: the port is open, but is not that of a Ray head. "
        "Give the one that `ray start --head` printed, 6379 by default, not the dashboard's or the client's"
    )


def _has_token() -> bool:
    named = os.environ.get("RAY_AUTH_TOKEN") or os.environ.get("RAY_AUTH_TOKEN_PATH")
    return bool(named) or (Path.home() / ".ray/auth_token").exists()
