"""An error in a user's code, told on one line."""

import traceback
from pathlib import Path


def describe(error: BaseException) -> str:
    """The exception and the place that raised it."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if "importlib" not in frame.filename]
    has_place = frames and not isinstance(error, SyntaxError)
    place = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if has_place else ""
    return f"{type(error).__name__}: {error}{place}"
