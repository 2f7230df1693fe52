"""Starting this machine's Ray while the command line still imports its libraries and plans the runs."""

import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from schedlab.engine.nodes.crew import Crew

_started: dict[int, Crew] = {}  # by the number of cores


@contextmanager
def starting_early(spec: Path, out: Path, cores: int) -> Iterator[None]:
    """Only a new experiment is sure to have work. Any other gets its Ray once a run turns out to be missing."""
    if _is_new(spec, out):
        _started[cores] = Crew(cores)
    try:
        yield
    finally:
        while _started:
            _started.popitem()[1].close()


def local_crew(cores: int) -> Crew:
    """The one that was started early, or a new one. The caller closes it."""
    return _started.pop(cores, None) or Crew(cores)


def _is_new(spec: Path, out: Path) -> bool:
    try:
        # A pipe can be read only once.
        return spec.is_file() and not (out / tomllib.loads(spec.read_text("utf-8")).get("name", spec.stem)).exists()
    except (OSError, ValueError, TypeError, RecursionError):
        return False  # loading the spec says what is wrong
