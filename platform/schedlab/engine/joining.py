"""Joining an existing Ray cluster, and making sure that its nodes run the same code."""

import logging
import os
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from schedlab.engine.nodes.privacy import QUIET, environment
from schedlab.interrupts import keeping_handlers
from schedlab_instances.model.errors import InputError

_TOKEN_HELP = "copy the cluster's token to ~/.ray/auth_token, or set RAY_AUTH_TOKEN_PATH or RAY_AUTH_TOKEN"


@contextmanager
def connected(address: str) -> Iterator[None]:
    _require_reachable(address)
    named = os.environ.get("RAY_AUTH_TOKEN") or os.environ.get("RAY_AUTH_TOKEN_PATH")
    has_token = bool(named) or (Path.home() / ".ray/auth_token").exists()
    mode = {"RAY_AUTH_MODE": os.environ.get("RAY_AUTH_MODE", "token" if has_token else "disabled")}
    with environment(QUIET | mode), keeping_handlers():
        import ray

        try:
            ray.init(address=address, log_to_driver=False, logging_level=logging.CRITICAL)
        except ray.exceptions.AuthenticationError:
            ray.shutdown()
            cause = "refuses this token" if has_token else "needs a token, and none was found"
            raise InputError(f"the Ray cluster at {address} {cause}; {_TOKEN_HELP}") from None
        except (ConnectionError, RuntimeError, ValueError, ray.exceptions.RayError) as error:
            ray.shutdown()
            raise InputError(
                f"cannot join the Ray cluster at {address}: {' '.join(str(error).split())[:500]}"
            ) from None
    try:
        yield
    finally:
        ray.shutdown()


def _require_reachable(address: str) -> None:
    """Ray would keep trying for minutes."""
    if address == "auto":
        return
    host, _, port = address.rpartition(":")
    if not host or not port.isdigit() or int(port) > 65535 or "/" in host:
        raise InputError(f"the address must be HOST:PORT of the cluster's head, or auto, not '{address}'")
    try:
        socket.create_connection((host.strip("[]"), int(port)), timeout=10).close()
    except (OSError, UnicodeError) as error:
        raise InputError(f"no Ray cluster answers at {address}: {error}") from None


def version_probe() -> Callable[[], str]:
    """A function that describes the installed schedlab. It is sent by value, as a node may have none."""

    def installed_version() -> str:
        import hashlib
        import importlib.metadata
        import importlib.util
        import pathlib

        digest = hashlib.sha256()
        for package in ("schedlab", "schedlab_instances", "schedlab_solvers"):
            found = importlib.util.find_spec(package)
            if found is None or found.origin is None:
                return "no schedlab"
            for path in sorted(pathlib.Path(found.origin).parent.rglob("*.py")):
                digest.update(path.read_bytes())
        return f"schedlab {importlib.metadata.version('schedlab')} (code {digest.hexdigest()[:8]})"

    return installed_version
