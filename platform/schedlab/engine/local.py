"""An embedded Ray that listens on loopback alone and calls nobody.

A Ray head asks cloud metadata addresses where it runs, even with usage statistics off, unless it finds
~/ray_bootstrap_config.yaml. So Ray's processes get a private HOME with that file, and the user's stays untouched.
"""

import logging
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import psutil

from schedlab.engine import janitor
from schedlab.interrupts import keeping_handlers
from schedlab_instances.files.cache import cache_folder

# Ray reads the token once per process.
_TOKEN = secrets.token_hex(32)
_OBJECT_STORE_BYTES = 256 * 2**20
_LONGEST_TEMPORARY_PATH = 20  # Ray's socket paths are limited to about 100 bytes
QUIET = {"RAY_USAGE_STATS_ENABLED": "0", "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0"}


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


def private_environment(home: Path) -> dict[str, str]:
    (home / "ray_bootstrap_config.yaml").write_text("{}\n")
    return {
        **QUIET,
        "HOME": str(home),
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": _TOKEN,
        # These would otherwise follow HOME.
        "SCHEDLAB_CACHE": str(cache_folder()),
        "PYTHONUSERBASE": os.environ.get("PYTHONUSERBASE", str(Path.home() / ".local")),
        "SCHEDLAB_USER_HOME": str(Path.home()),
    }


@contextmanager
def local_ray(workers: int) -> Iterator[None]:
    short = len(tempfile.gettempdir()) <= _LONGEST_TEMPORARY_PATH
    home = Path(tempfile.mkdtemp(prefix="sl-", dir=None if short else "/tmp"))
    others = set(psutil.Process().children())
    started: set[psutil.Process] = set()
    try:
        try:
            with environment(private_environment(home)), keeping_handlers():
                _start(workers, home)
        finally:
            started = set(psutil.Process().children()) - others
        with _watched(started, home):
            yield
    finally:
        _stop(started)
        shutil.rmtree(home, ignore_errors=True)


@contextmanager
def _watched(started: set[psutil.Process], home: Path) -> Iterator[None]:
    command = [sys.executable, "-P", janitor.__file__, str(home), *(str(process.pid) for process in started)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True) as watcher:
        try:
            yield
        finally:
            watcher.kill()


def _start(workers: int, home: Path) -> None:
    import ray
    from ray._private import ray_constants

    ray_constants.ENABLE_RAY_CLUSTER = False  # read at import, which the user's program may have done already
    ray.init(
        address="local",
        num_cpus=workers,
        num_gpus=0,
        include_dashboard=False,
        log_to_driver=False,
        logging_level=logging.ERROR,
        object_store_memory=_OBJECT_STORE_BYTES,
        _temp_dir=str(home),
    )


def _stop(started: set[psutil.Process]) -> None:
    processes = janitor.with_descendants(started)
    ray = sys.modules.get("ray")
    if ray and hasattr(ray, "is_initialized") and ray.is_initialized():
        from ray._private import worker

        node: Any = worker.global_worker.node
        node.kill_all_processes = lambda *_, **__: None  # it waits a second for each
        ray.shutdown()
    janitor.kill_all(processes)
    psutil.wait_procs(started, timeout=0.5)
