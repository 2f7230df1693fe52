"""An earlier commit of schedlab, to measure today's code against, side by side and with the same libraries."""

import io
import os
import subprocess
import tarfile
import tempfile
from pathlib import Path

from schedlab_instances.files.cache import cache_folder

FIRST_RELEASE = "3e67ccd"
_ROOT = Path(__file__).parents[2]
_SOURCES = ("instances", "solvers", "dashboards", "platform")


def release_folder(commit: str = FIRST_RELEASE) -> Path:
    """The commit's files, unpacked once into the cache, outside the checkout."""
    folder = cache_folder() / "releases" / commit
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        archive = subprocess.run(["git", "-C", _ROOT, "archive", commit], capture_output=True, check=True).stdout
        unpacked = Path(tempfile.mkdtemp(dir=folder.parent))
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(unpacked, filter="data")
        unpacked.rename(folder)
    return folder


def release_environment(commit: str = FIRST_RELEASE) -> dict[str, str]:
    """The environment in which this Python imports that commit's packages."""
    return os.environ | {"PYTHONPATH": os.pathsep.join(str(release_folder(commit) / name) for name in _SOURCES)}
