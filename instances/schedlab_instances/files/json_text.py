"""JSON with exact numbers and located errors."""

import json
from collections.abc import Callable
from typing import Any

from schedlab_instances.files.numbers import exact
from schedlab_instances.model.errors import InputError


def parse_json(text: str, number: Callable[[str], Any] = exact) -> Any:
    """Decimals come back as Fractions, or as `number` makes them."""
    try:
        return json.loads(text, parse_float=number, parse_constant=number, object_pairs_hook=_unique_keys)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError("not valid JSON: nested too deeply") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("not valid JSON: a number is too long") from None


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    keys = [key for key, _ in pairs]
    if len(set(keys)) < len(keys):
        raise InputError(f"key '{next(key for key in keys if keys.count(key) > 1)}' stands twice")
    return dict(pairs)
