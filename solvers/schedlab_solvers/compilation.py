"""Compiling a solver's kernels before its clock starts, once per machine."""

import fcntl
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from schedlab_instances.files.cache import cache_folder
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.parameters import default_params
from schedlab_solvers.child import start_child
from schedlab_solvers.cores import usable_cores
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
    needed = solver.rehearsals(instance) if solver.rehearsals else ()
    rehearsals = {(solver.problem, solver.name, id(rehearsal)): rehearsal for rehearsal in needed}
    rehearsals = {key: rehearsal for key, rehearsal in rehearsals.items() if key not in _rehearsed}
    if not rehearsals:
        return
    _import_compiler()
    # With the lock, a machine compiles once and starts one second process, however many workers it has.
    with locked(kernel_cache() / "compiler.lock"), ExitStack() as stack:

        def begin() -> None:
            if on_compile:
                on_compile()
            if solver.head_start and usable_cores() > 1:
                stack.enter_context(_in_second_process(solver.head_start))

        stack.enter_context(_on_first_compilation(begin))
        for key, rehearsal in rehearsals.items():
            params = default_params(solver.parameters, rehearsal.n)
            solver.solve(Request(rehearsal, params, seed=1))
            _rehearsed.add(key)


@contextmanager
def locked(path: Path) -> Iterator[None]:
    with path.open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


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
def _in_second_process(function: Callable[[], None]) -> Iterator[None]:
    """It only fills the cache, so its failure costs nothing but time."""
    program = f"import gc\ngc.disable()\nfrom {function.__module__} import {function.__name__}\n{function.__name__}()"
    with start_child(program) as process:
        try:
            yield
        finally:
            process.kill()


@contextmanager
def _on_first_compilation(action: Callable[[], None]) -> Iterator[None]:
    from numba.core import event

    pending = [action]

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            if pending:
                pending.pop()()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
