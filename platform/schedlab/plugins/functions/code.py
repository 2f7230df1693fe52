"""A user's function in a form that can be sent to a worker, however it was given."""

import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from schedlab.plugins.functions.fingerprint import is_importable
from schedlab.plugins.functions.modules import ModuleFunction, function_in
from schedlab.plugins.functions.objects import LiveFunction, PickledFunction

Code = ModuleFunction | PickledFunction | LiveFunction
Given = str | Callable[..., Any]


def code_of(given: Given, folder: Path, files: Iterable[str] = ()) -> Code:
    if isinstance(given, str) and given.startswith("__main__:"):
        given = function_in_main(given)
    if isinstance(given, str):
        return ModuleFunction.find(given, folder, files)
    if is_importable(given):
        return ModuleFunction.find(f"{given.__module__}:{given.__qualname__}", folder, files)
    return PickledFunction.of(given, folder, files)


def function_in_main(target: str) -> Callable[..., Any]:
    """`__main__:function` is one of the calling script or notebook."""
    return function_in(sys.modules["__main__"], target.removeprefix("__main__:"))
