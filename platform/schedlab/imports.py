"""Keeping imports short in schedlab's own processes. They take longer than a small sweep's solving."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType

_OBJECTS_BETWEEN_COLLECTIONS = 20_000  # Python 3.11 collects after 700


@contextmanager
def importing_in_bulk() -> Iterator[None]:
    """Modules live for ever, so the garbage collector need not search them, now or later."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)  # for the imports that are still to come
        gc.enable()


def spare_pandas() -> None:
    """PyArrow imports pandas just to ask whether its first array is a Series. Let it ask while pandas is hidden."""
    import pyarrow as pa

    if "pandas" in sys.modules:
        return
    sys.meta_path.insert(0, finder := _PandasFinder())
    pa.array([0])
    finder.is_hiding = False


class _PandasFinder:
    """Hides pandas at first. If a user's solver imports it later, PyArrow is told, and treats a Series as ever."""

    is_hiding = True

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        if name != "pandas":
            return None
        if self.is_hiding:
            raise ModuleNotFoundError(name)
        spec = PathFinder.find_spec(name)
        if spec and spec.origin:
            spec.loader = _PandasLoader(name, spec.origin)
        return spec


class _PandasLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        import pyarrow as pa

        super().exec_module(module)
        pa.array([0]).to_pandas()  # a conversion makes PyArrow look for pandas again
