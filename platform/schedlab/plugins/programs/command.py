"""A program's command line: placeholders and switches. It is a list of arguments, and no shell ever sees it."""

import json
import os
import re
import shlex
import shutil
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from schedlab_instances.model.errors import InputError, suggest
from schedlab_instances.model.parameters import Params
from schedlab_solvers.solver import SolverError

RESERVED = ("instance", "output", "seed", "time_limit")
YIELDING = ("switches", "configuration_id", "instance_id")  # a parameter of the same name comes first
_FIELD = re.compile(r"\$\{(\w+)\}|\{(\w+)\}|(\{\{|\}\})")


class Words(NamedTuple):
    """A value that is several arguments, where its placeholder is a whole argument."""

    words: Sequence[str]


@dataclass(frozen=True)
class Command:
    words: tuple[str, ...]
    switches: Mapping[str, str] = field(default_factory=dict)  # each parameter's label

    @property
    def placeholders(self) -> set[str]:
        return {match[2] for word in self.words for match in _FIELD.finditer(word) if match[2]}

    def require_known(self, names: Collection[str]) -> None:
        for name in sorted(self.placeholders - set(names)):
            raise InputError(f"unknown placeholder '{{{name}}}'; {suggest(name, names)}")

    def require_use_of(self, parameters: Collection[str]) -> None:
        for name in parameters:
            if name in RESERVED and name not in self.switches:
                raise InputError(f"parameter '{name}' is a reserved name")
            if name not in self.switches and name not in self.placeholders:
                raise InputError(f"parameter '{name}' never reaches the program; add {{{name}}}, or a switch for it")

    def arguments(self, values: Mapping[str, Any], params: Params) -> list[str]:
        """`values` fill schedlab's own placeholders. Without a place of their own, the switches come last."""
        known = {"switches": Words(self.switch_words(params)), **values}
        known |= {name: value for name, value in params.items() if name not in RESERVED and name not in self.switches}
        known = {**params, **known}
        arguments: list[str] = []
        for word in self.words:
            whole = known.get(word[1:-1]) if word.startswith("{") and word.endswith("}") else None
            if isinstance(whole, Words):
                arguments += whole.words
            else:
                arguments.append(filled(word, known))
        has_place = "switches" in self.placeholders and isinstance(known["switches"], Words)
        return arguments if has_place else arguments + self.switch_words(params)

    def switch_words(self, params: Params) -> list[str]:
        """Each label with its value, split into words. A parameter that is absent or false is left out."""
        words: list[str] = []
        for name, label in self.switches.items():
            value = params.get(name, False)
            if value is not False:
                words += _split(label if value is True else label + _in_full(value))
        return words


def filled(word: str, values: Mapping[str, Any]) -> str:
    def replacement(match: re.Match[str]) -> str:
        variable, placeholder, braces = match.groups()
        if variable and variable not in os.environ:
            raise SolverError(f"the environment variable {variable} is not set")
        return os.environ[variable] if variable else _text(values[placeholder]) if placeholder else braces[0]

    return _FIELD.sub(replacement, word)


def find_program(name: str, folder: Path) -> str | None:
    return shutil.which(str(folder / name)) or (None if os.sep in name else shutil.which(name))


def _text(value: Any) -> str:
    if isinstance(value, Words):
        return " ".join(value.words)
    if isinstance(value, list):
        return ",".join(map(_text, value))
    return json.dumps(value).removesuffix(".0") if isinstance(value, int | float) else str(value)


def _in_full(value: Any) -> str:
    """Without an exponent, which C's atoi would drop in silence."""
    if isinstance(value, list):
        return ",".join(map(_in_full, value))
    return format(Decimal(repr(value)), "f").removesuffix(".0") if isinstance(value, float) else _text(value)


def _split(text: str) -> list[str]:
    try:
        return shlex.split(text)
    except ValueError:  # an apostrophe, not a quote
        return text.split()
