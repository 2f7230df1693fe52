"""The decorators that compile kernels into the cache."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import cgutils
from numba.core.registry import CPUDispatcher
from numba.extending import intrinsic

from schedlab_solvers.compilation import kernel_cache, locked
from schedlab_solvers.shared.parts import as_part
from schedlab_solvers.versions import source_hash

Function = TypeVar("Function", bound=Callable[..., Any])
_BODIES: dict[tuple[Callable[..., Any], type], Any] = {}
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile without numba's runtime: the function cannot allocate, and calls count no references."""
    return _compile(function, _nrt=False)


def inlined(function: Function) -> Function:
    """A `kernel` that is always merged into its caller, for the bodies of hot loops."""
    return _compile(function, _nrt=False, forceinline=True)


def allocating_kernel(function: Function) -> Function:
    """Compile a function that creates arrays. A `kernel` cannot call it."""
    return _compile(function, _nrt=True)


def generic(stub: Function) -> Function:
    """A function for kernels, whose body is chosen by the class of its first argument, a named tuple.

    Passing the body as an argument instead would keep numba from caching the caller. The kernel that Python calls
    must be in a module that imports the bodies, so that its cache follows them.
    """

    @intrinsic  # type: ignore[untyped-decorator]
    def call(typing_context: Any, *arguments: Any) -> Any:
        body = _BODIES[chosen, arguments[0].instance_class]._numba_type_
        inner = body.get_call_type(typing_context, arguments, {})

        def generate(context: Any, builder: Any, signature: Any, packed: Any) -> Any:
            return context.get_function(body, inner)(builder, cgutils.unpack_tuple(builder, packed[0]))

        return inner.return_type(numba.types.StarArgTuple.from_types(inner.args)), generate

    chosen = cast(Function, call)
    return chosen


def implement(kind: type, bodies: Mapping[Callable[..., Any], Callable[..., Any]]) -> None:
    """Give `generic` functions their bodies for one class."""
    _BODIES.update({(stub, kind): body for stub, body in bodies.items()})


class _Kernel(CPUDispatcher):  # type: ignore[misc]
    """Compiled whole and cached where Python calls it, and as a part where a kernel does."""

    def __init__(self, function: Callable[..., Any], **options: bool) -> None:
        self._part = as_part(function, **options)
        super().__init__(function, locals={}, targetoptions={"nopython": True, **options})

    @property
    def _numba_type_(self) -> Any:
        return self._part._numba_type_

    def compile(self, signature: Any) -> Any:
        """Concurrent writers can corrupt numba's cache, and a second one would only repeat the work."""
        with locked(Path(self.stats.cache_path) / f"{self.py_func.__name__}.lock"):
            return super().compile(signature)


def _compile(function: Function, **options: bool) -> Function:
    compiled = _Kernel(function, **_OPTIONS, **options)
    # numba notices edits to the function's own file only; this folder's name covers its callees too.
    module = function.__module__
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(kernel_cache() / f"{module.partition('.')[2]}-{source_hash(module)}")
    try:
        compiled.enable_caching()
    finally:
        numba.config.CACHE_DIR = users_folder
    return cast(Function, compiled)
