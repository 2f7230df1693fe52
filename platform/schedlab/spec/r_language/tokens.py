"""R's words, numbers, strings and operators."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from schedlab_instances.model.errors import InputError

STRING = r""""(?:[^"\\]|\\[\s\S])*"|'(?:[^'\\]|\\[\s\S])*'"""
_TOKEN = re.compile(
    rf"""(?P<blank>[^\S\n]+|\#[^\n]*)
    |(?P<newline>\n)
    |(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?L?)
    |(?P<name>(?:[^\W\d]|\.)[\w.]*|`[^`\n]+`)
    |(?P<string>{STRING})
    |(?P<operator><-|%[^%\s]*%|[=!<>]=|&&|\|\||[-+*/^:<>!&|=(),;])""",
    re.VERBOSE,
)
_ESCAPES = {"n": "\n", "t": "\t", "\n": " ", "\\": "\\", '"': '"', "'": "'", " ": " "}


class Token(NamedTuple):
    kind: str  # a group of _TOKEN, "unknown" or "end"
    text: str
    line: int


def tokens(text: str) -> Iterator[Token]:
    position, line = 0, 1
    while match := _TOKEN.match(text, position):
        if match.lastgroup != "blank":
            yield Token(match.lastgroup or "", match[0], line)
        position, line = match.end(), line + match[0].count("\n")
    if position < len(text):
        yield Token("unknown", text[position], line)
    yield Token("end", "", line)


def unquote(string: str) -> str:
    def unescaped(match: re.Match[str]) -> str:
        if match[1] not in _ESCAPES:
            raise InputError(f"{string} holds the unknown escape {match[0]}; write a backslash twice")
        return _ESCAPES[match[1]]

    return re.sub(r"\\([\s\S])", unescaped, string[1:-1])
