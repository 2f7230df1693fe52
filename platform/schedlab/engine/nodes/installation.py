"""Describing the installed schedlab, so that every node can be held to the driver's."""

import importlib.metadata
import importlib.util
import json
import shlex
import sys
from collections.abc import Callable
from pathlib import Path
from urllib.parse import unquote, urlparse

HOST_ENVIRONMENT = ".schedlab-venv"  # in the home folder of a host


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


def installation() -> str:
    """All that must be alike on the nodes of one cluster."""
    return f"{version_probe()()}, Ray {importlib.metadata.version('ray')} and Python {_python_version()}"


def install_command(host: str) -> str:
    """A shell command that gives `host` this installation, from wherever it came to this machine."""
    distribution = importlib.metadata.distribution("schedlab")
    origin = json.loads(distribution.read_text("direct_url.json") or "{}")
    url, steps = origin.get("url", ""), []
    if "vcs_info" in origin:
        requirement = f"{origin['vcs_info']['vcs']}+{url}@{origin['vcs_info']['commit_id']}"
    elif url.startswith("file:"):
        source = Path(unquote(urlparse(url).path))
        if "dir_info" in origin:
            steps.append([*_wheel_builder(), str(source)])
            source = Path(f"schedlab-{distribution.version}-py3-none-any.whl")
        steps.append(["scp", str(source), f"{host}:"])
        requirement = f"./{source.name}"
    else:
        requirement = url or f"schedlab=={distribution.version}"
    on_host = [
        [f"python{_python_version()}", "-m", "venv", "--clear", HOST_ENVIRONMENT],
        [f"{HOST_ENVIRONMENT}/bin/pip", "install", requirement, f"ray=={importlib.metadata.version('ray')}"],
    ]
    steps.append(["ssh", host, " && ".join(map(shlex.join, on_host))])
    return " && ".join(map(shlex.join, steps))


def _wheel_builder() -> list[str]:
    if importlib.util.find_spec("pip"):
        return [sys.executable, "-m", "pip", "wheel", "--no-deps"]
    return ["uv", "build", "--wheel", "--out-dir", "."]  # uv makes environments without pip


def _python_version() -> str:
    return f"{sys.version_info.major}.{sys.version_info.minor}"
