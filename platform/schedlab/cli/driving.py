"""The start of a command that drives workers."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from importlib import import_module
from pathlib import Path


@contextmanager
def driving(spec: Path, out: Path, workers: int | None, *, is_local: bool) -> Iterator[None]:
    """If runs are to happen on this machine, Ray starts on other cores while this one imports and plans."""
    from schedlab.engine.nodes.early_start import starting_early
    from schedlab.engine.resources import Resources
    from schedlab.imports import importing_in_bulk, spare_pandas

    with starting_early(spec, out, Resources(workers).local_workers) if is_local else nullcontext():
        with importing_in_bulk():
            import_module("schedlab.sweep.running")
            spare_pandas()
        yield
