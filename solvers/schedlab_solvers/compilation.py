"""Compiling a solver's kernels before its clock starts, once per machine."""

import fcntl
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from schedlab_instances.files.cache import cache_folder
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.parameters import configure, resolve
from schedlab_solvers.solver import Request, Solver

_rehearsed: set[tuple[str, str, int]] = set()


@cache
def kernel_cache() -> Path:
    """The folder of compiled kernels: under SCHEDLAB_CACHE, else the user's cache, else a temporary one."""
    folder = cache_folder() / "kernels"
    if _make_writable(folder):
        return folder
    # The cache holds code, so a folder in the shared temporary space must be the user's own.
    folder = Path(tempfile.gettempdir()) / f"schedlab-kernels-{os.getuid()}"
    if _make_writable(folder) and folder.lstat().st_uid == os.getuid():
        return folder
    return Path(tempfile.mkdtemp(prefix="schedlab-kernels-"))


def warm_up(solver: Solver[Any], instance: Instance, on_compile: Callable[[], None] | None = None) -> None:
    """Load or compile what `solver` needs for `instance`; `on_compile` is called once if that takes long."""
    for rehearsal in solver.rehearsals(instance) if solver.rehearsals else ():
        key = (solver.problem, solver.name, id(rehearsal))
        if key in _rehearsed:
            continue
        params = resolve(solver.parameters, configure(solver.parameters, {}), rehearsal.n)
        _import_compiler()
        with _one_compiler(), _announcing(on_compile) as announced:
            solver.solve(Request(rehearsal, params, seed=1))
        on_compile = None if announced else on_compile
        _rehearsed.add(key)


def _make_writable(folder: Path) -> bool:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK)


@cache
def _import_compiler() -> None:
    """Do numba's slow imports before taking the lock, so that workers which start together do not queue for them."""
    from numba.core.registry import cpu_target

    cpu_target.typing_context.refresh()
    cpu_target.target_context.refresh()


@contextmanager
def _one_compiler() -> Iterator[None]:
    """Concurrent writers can corrupt numba's cache, and even solvers of different problems share kernels."""
    with (kernel_cache() / "compiler.lock").open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


@contextmanager
def _announcing(on_compile: Callable[[], None] | None) -> Iterator[list[bool]]:
    from numba.core import event

    announced: list[bool] = []

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            if on_compile and not announced:
                announced.append(True)
                on_compile()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield announced
