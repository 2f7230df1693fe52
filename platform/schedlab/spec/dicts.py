"""A spec that is given as a dict. It becomes TOML, so that it is checked and stored like any other."""

import os
from collections.abc import Callable, Mapping
from datetime import date, time
from typing import Any

import numpy as np
import tomli_w

from schedlab.plugins.functions.fingerprint import is_importable
from schedlab.plugins.functions.objects import name_of
from schedlab_instances.model.errors import InputError

Function = Callable[..., Any]


def as_toml(spec: Mapping[str, Any]) -> tuple[str, dict[str, Function]]:
    """The text, and the functions in the spec by the words that stand for them there."""
    functions: dict[str, Function] = {}
    document = dict(spec)
    if (blocks := document.get("solver")) is not None:
        listed = blocks if isinstance(blocks, list | tuple) else [blocks]
        document["solver"] = [_block(block, functions) for block in listed]
        _require_distinct_names(document["solver"])
    problem = document.get("problem")
    if isinstance(problem, Mapping) and callable(problem.get("checker")):
        document["problem"] = {**problem, "checker": _word_for(problem["checker"], functions)}
    return tomli_w.dumps(_plain(document, "")), functions


def _block(block: Any, functions: dict[str, Function]) -> Any:
    """A function or a name may stand for a block, and a function for a name."""
    if not isinstance(block, Mapping):
        block = {"name": block}
    keys = dict(block)
    function = keys.pop("name") if callable(keys.get("name")) else keys.get("function")
    if not callable(function):
        return keys
    word = _word_for(function, functions)
    return {"name": word if is_importable(function) else name_of(function), **keys, "function": word}


def _word_for(function: Function, functions: dict[str, Function]) -> str:
    if is_importable(function):
        word = f"{function.__module__}:{function.__qualname__}"
    else:
        word = f"__main__:{name_of(function)}"
    if functions.setdefault(word, function) != function:
        word = next((known for known, other in functions.items() if other == function), f"{word}#{len(functions)}")
    functions[word] = function
    return word


def _require_distinct_names(blocks: list[dict[str, Any]]) -> None:
    named: dict[str, Any] = {}
    for number, block in enumerate(blocks, 1):
        name, function = str(block.get("name")), block.get("function")
        if function and named.setdefault(name, function) != function:
            raise InputError(
                f"solver {number}: another function is called '{name}' too; write {{'name': ..., 'function': ...}}"
            )


def _plain(value: Any, place: str) -> Any:
    """None stands for a key that is left out."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        present = {str(key): item for key, item in value.items() if item is not None}
        return {key: _plain(item, f"{place}, {key}" if place else key) for key, item in present.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(item, f"{place} {number}") for number, item in enumerate(value, 1)]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, str | int | float | date | time):
        return value
    hint = "; name its file, or write {'generate': ...}" if type(value).__name__ == "NamedInstance" else ""
    raise InputError(f"{place}: a spec cannot hold a value of type {type(value).__name__}{hint}")
