"""Compiling a kernel that another one calls, as a part of that one.

numba optimises each function, turns it into machine code, and does both again inside each of its callers. That
takes most of the time of a first run. A part skips those steps: only the kernel that Python calls takes them.
"""

from collections.abc import Callable
from typing import Any

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Unoptimised(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True


class _PartCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        state = self.state
        state.library = _Unoptimised(state.targetctx.codegen(), function.__qualname__)
        state.flags.no_compile = True
        result = super().compile_extra(function)
        key = object().__sizeof__  # numba files code under its entry point, a built-in function, and a part has none
        state.targetctx.insert_user_function(key, result.fndesc, [result.library])
        return result._replace(entry_point=key)


def as_part(function: Callable[..., Any], **options: Any) -> Any:
    """Python cannot call the result."""
    return numba.njit(pipeline_class=_PartCompiler, no_cpython_wrapper=True, **options)(function)
